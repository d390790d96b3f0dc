import type { Logger } from '../../core/diagnostics/logger.ts'
import type { PendingDiagnostic } from '../../core/diagnostics/pending.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { Options } from '../../options/types.ts'
import type { Framework } from '../instance.ts'
import type { Output } from '../rendered-pages.ts'
import { fileURLToPath } from 'node:url'
import { finishBuild } from '../../core/drivers/finish.ts'
import { publishFonts } from '../../core/drivers/head.ts'
import { isIgnored, wantsScript } from '../../families/names.ts'
import { createInstance, NAME } from '../instance.ts'
import { editRenderedPages, publishIn, writeLateFiles } from '../rendered-pages.ts'
import { vitePlugin } from '../vite/plugin.ts'

interface AstroConfig {
  base: string
  adapter?: unknown
  fonts?: { name: string }[]
  security?: { csp?: unknown }
  experimental?: { csp?: unknown; fonts?: { name: string }[] }
  build: { assets: string; assetsPrefix?: string | Record<string, string> }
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

interface Route {
  type: string
  origin: string
  isPrerendered: boolean
  entrypoint: string
}

function assetsUrlOf({ base, build }: AstroConfig, command: string): string {
  const { assetsPrefix, assets } = build
  const prefix = typeof assetsPrefix === 'object' ? assetsPrefix.fallback : assetsPrefix
  const start = (command === 'build' ? prefix : undefined) ?? base
  return `${start.replace(/\/$/, '')}/${assets}/`
}

/** Astro writes its own fonts into a page as it renders it, which may be after the build. */
function adviceOnDemand(
  config: AstroConfig,
  routes: Route[],
  options: Options,
): PendingDiagnostic[] {
  const page = routes.find(
    ({ type, origin, isPrerendered }) => type === 'page' && origin !== 'internal' && !isPrerendered,
  )
  const fonts = page ? (config.fonts ?? config.experimental?.fonts ?? []) : []
  const families = fonts.map(({ name }) => name).filter(name => !isIgnored(name, options))
  return families.map(family => ({
    code: 'rendered-on-demand',
    level: 'advice',
    family,
    message:
      `"${family}" is not fitted on pages that are rendered on demand, such as ` +
      `${page!.entrypoint}, since Astro writes its rules there after the build. ` +
      "Prerender them, or move the font from Astro's `fonts` to steadyfont's.",
  }))
}

export function astroIntegration(options: Options): { name: string; hooks: object } {
  const builds: Build[] = []
  const lateFiles: Framework = { publicFiles: new Map(), serverFiles: new Map() }
  let config: AstroConfig
  let routes: Route[] = []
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
      preloadsLater: true,
      ...lateFiles,
    }
    updateConfig({ vite: { plugins: [vitePlugin(createInstance(options, framework))] } })
    const rendersOnDemand = command === 'build' && Boolean(config.adapter)
    if (!options.fonts?.length && !wantsScript(options) && !rendersOnDemand) return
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
    writeLateFiles(lateFiles, outputIn(dir))
    const after = builds.filter(build => build !== main)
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
    await finishBuild(build, logger, {
      others,
      diagnostics: adviceOnDemand(config, routes, options),
    })
  }

  const hooks = {
    'astro:config:setup': setUp,
    'astro:routes:resolved': (resolved: { routes: Route[] }) => void (routes = resolved.routes),
    'astro:build:ssr': () => void (hasServer = true),
    // Before any integration compresses the pages, copies them or takes their hashes. A server's
    // build puts the stylesheets beside the pages only after this.
    'astro:build:generated': (given: { dir: URL }) => (hasServer ? undefined : editPages(given)),
    'astro:build:done': finish,
  }
  return { name: NAME, hooks }
}
