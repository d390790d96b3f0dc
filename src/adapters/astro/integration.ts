import type { Logger } from '../../core/diagnostics/logger.ts'
import type { PendingDiagnostic } from '../../core/diagnostics/pending.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { Publish } from '../../io/assets.ts'
import type { Options } from '../../options/types.ts'
import type { Framework } from '../instance.ts'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createBuild } from '../../core/drivers/build.ts'
import { finishBuild } from '../../core/drivers/finish.ts'
import { publishFonts } from '../../core/drivers/head.ts'
import { isIgnored, wantsScript } from '../../families/names.ts'
import { writeWhole, writeWithCopies } from '../../io/write.ts'
import { urlsUnder } from '../framework-head.ts'
import { createInstance, NAME } from '../instance.ts'
import { vitePlugin } from '../vite/plugin.ts'
import { fitPages } from './pages.ts'

interface AstroConfig {
  base: string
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
  const publicFiles = new Map<string, Uint8Array>()
  let config: AstroConfig
  let routes: Route[] = []

  function setUp({ command, updateConfig, addMiddleware, ...given }: SetupArguments): void {
    config = given.config
    const takesHashes =
      command === 'build' && Boolean(config.security?.csp || config.experimental?.csp)
    const framework: Framework = {
      project: { head: 'framework', takesHashes },
      serverWritesStyles: true,
      assetsUrl: assetsUrlOf(config, command),
      onBuilt: build => builds.push(build),
      publicFiles,
    }
    updateConfig({ vite: { plugins: [vitePlugin(createInstance(options, framework))] } })
    if (!options.fonts?.length && !wantsScript(options)) return
    addMiddleware({ entrypoint: new URL('./astro-middleware.mjs', import.meta.url), order: 'pre' })
  }

  function publishIn(folder: string): Publish {
    return (asset, inOwnStylesheet) => {
      writeWhole(join(folder, config.build.assets, asset.name), asset.bytes)
      return urlsUnder(assetsUrlOf(config, 'build'))(asset, inOwnStylesheet)
    }
  }

  // Before any integration compresses the pages, copies them or takes their hashes.
  async function editPages({ dir }: { dir: URL }): Promise<void> {
    if (builds.length === 0) return
    const folder = fileURLToPath(dir)
    const [{ project, shared }] = builds
    const build = createBuild(options, project, shared)
    await fitPages({ folder, build, after: builds, publish: publishIn(folder) })
    builds.push(build)
  }

  async function finish({ dir, logger: log }: DoneArguments): Promise<void> {
    const folder = fileURLToPath(dir)
    const logger: Logger = {
      warn: ({ text }) => log.warn(text),
      inform: text => log.info(text),
    }
    const [build, ...others] = builds.splice(0)
    if (!build) return
    for (const [name, bytes] of publicFiles) writeWithCopies(join(folder, name), bytes)
    // A site with no scripts has no build for the browser to emit the files in.
    await publishFonts(build, publishIn(folder))
    await finishBuild(build, logger, {
      others,
      diagnostics: adviceOnDemand(config, routes, options),
    })
  }

  const hooks = {
    'astro:config:setup': setUp,
    'astro:routes:resolved': (resolved: { routes: Route[] }) => void (routes = resolved.routes),
    'astro:build:generated': editPages,
    'astro:build:done': finish,
  }
  return { name: NAME, hooks }
}
