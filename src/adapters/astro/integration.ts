import type { Logger } from '../../core/diagnostics/logger.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { Options } from '../../options/types.ts'
import type { Framework } from '../instance.ts'
import type { Output } from '../rendered-pages.ts'
import type { OwnFonts } from './own-fonts.ts'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { finishBuild } from '../../core/drivers/finish.ts'
import { publishFonts } from '../../core/drivers/head.ts'
import { wantsScript } from '../../families/names.ts'
import { isFile } from '../../io/files.ts'
import { createInstance, NAME } from '../instance.ts'
import { editRenderedPages, publishIn, writeLateFiles } from '../rendered-pages.ts'
import { vitePlugin } from '../vite/plugin.ts'
import { ownFontsPlugin } from './fonts-plugin.ts'
import { fitToPages } from './own-fonts.ts'

interface AstroConfig {
  root: URL
  outDir: URL
  base: string
  adapter?: unknown
  security?: { csp?: unknown }
  experimental?: { csp?: unknown }
  build: { client: URL; assets: string; assetsPrefix?: string | Record<string, string> }
}

interface SetupArguments {
  command: string
  config: AstroConfig
  updateConfig: (config: object) => unknown
  addMiddleware: (middleware: { entrypoint: URL; order: 'pre' }) => void
}

interface DoneArguments {
  dir: URL
  logger: Record<'warn' | 'info', (message: string) => void>
}

function assetsUrlOf({ base, build }: AstroConfig, command: string): string {
  const { assetsPrefix, assets } = build
  const prefix = typeof assetsPrefix === 'object' ? assetsPrefix.fallback : assetsPrefix
  const start = (command === 'build' ? prefix : undefined) ?? base
  return `${start.replace(/\/$/, '')}/${assets}/`
}

function configFileIn(root: string): string {
  const files = ['mjs', 'js', 'ts', 'mts'].map(kind => join(root, `astro.config.${kind}`))
  return files.find(isFile) ?? files[0]
}

/** A server's build has a folder of its own for the browser's files. */
function fontPathsIn({ outDir, build }: AstroConfig, name: string): string[] {
  return [build.client, outDir].map(url => join(fileURLToPath(url), build.assets, 'fonts', name))
}

export function astroIntegration(options: Options): { name: string; hooks: object } {
  const builds: Build[] = []
  const lateFiles: Framework = { publicFiles: new Map(), serverFiles: new Map() }
  let config: AstroConfig
  let ownFonts: OwnFonts
  let hasServer = false

  function setUp({ command, updateConfig, addMiddleware, ...given }: SetupArguments): void {
    config = given.config
    const takesHashes =
      command === 'build' && Boolean(config.security?.csp || config.experimental?.csp)
    const framework: Framework = {
      project: { head: 'framework', takesHashes },
      serverWritesStyles: true,
      assetsUrl: assetsUrlOf(config, command),
      onBuilt: build => builds.push(build),
      otherBuilds: async () => ((await ownFonts.fitted) ? [ownFonts.build] : []),
      preloadsLater: true,
      ...lateFiles,
    }
    const instance = createInstance(options, framework)
    const root = resolve(fileURLToPath(config.root))
    ownFonts = {
      build: instance.startBuild({ root, preloadsLater: command === 'build' }),
      framework,
      configFile: configFileIn(root),
      pathsOf: name => fontPathsIn(config, name),
      rules: [],
    }
    updateConfig({ vite: { plugins: [vitePlugin(instance), ownFontsPlugin(ownFonts)] } })

    const rendersOnDemand = command === 'build' && Boolean(config.adapter)
    const hasHead = Boolean(options.fonts?.length) || wantsScript(options)
    if (!hasHead && !rendersOnDemand && !takesHashes) return
    addMiddleware({ entrypoint: new URL('./astro-middleware.mjs', import.meta.url), order: 'pre' })
  }

  function outputIn(dir: URL): Output {
    const assets = `${config.build.assets}/`
    const url = assetsUrlOf(config, 'build').slice(0, -assets.length)
    return { folder: fileURLToPath(dir), url, assets }
  }

  async function editPages({ dir }: { dir: URL }): Promise<void> {
    const main = builds.find(({ project }) => !project.isSecondary)
    if (!main) return
    await fitToPages(ownFonts, fileURLToPath(dir), hasServer)
    writeLateFiles(lateFiles, outputIn(dir))
    const after = [...builds.filter(build => build !== main), ownFonts.build]
    await editRenderedPages(main, { ...outputIn(dir), after, edits: 'fit' })
  }

  async function finish({ dir, logger: log }: DoneArguments): Promise<void> {
    if (hasServer) await editPages({ dir })
    const logger: Logger = {
      warn: ({ text }) => log.warn(text),
      inform: text => log.info(text),
    }
    const mainFirst = builds
      .splice(0)
      .sort((a, b) => Number(a.project.isSecondary) - Number(b.project.isSecondary))
    const [build, ...others] = mainFirst
    if (!build) return
    writeLateFiles(lateFiles, outputIn(dir))
    // A site with no scripts has no build for the browser to emit the files in.
    await publishFonts(build, publishIn(outputIn(dir)))
    await finishBuild(build, logger, { others: [...others, ownFonts.build] })
  }

  const hooks = {
    'astro:config:setup': setUp,
    'astro:config:done': (done: { config: AstroConfig }) => void (config = done.config),
    'astro:build:ssr': () => void (hasServer = true),
    // Before any integration compresses the pages, copies them or takes their hashes. A server's
    // build puts the stylesheets beside the pages only after this.
    'astro:build:generated': (given: { dir: URL }) => (hasServer ? undefined : editPages(given)),
    'astro:build:done': finish,
  }
  return { name: NAME, hooks }
}
