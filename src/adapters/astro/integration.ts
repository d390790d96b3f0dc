import type { Build } from '../../core/build.ts'
import type { Channel } from '../../core/messages.ts'
import type { Site } from '../../core/site.ts'
import type { Options } from '../../options/types.ts'
import type { Framework } from '../instance.ts'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { publishFonts } from '../../core/head.ts'
import { wantsScript } from '../../core/head-script.ts'
import { writeWhole } from '../../io/write.ts'
import { urlsUnder } from '../framework-head.ts'
import { createInstance, NAME } from '../instance.ts'
import { vitePlugin } from '../vite/plugin.ts'

interface AstroConfig {
  base: string
  security?: { csp?: unknown }
  experimental?: { csp?: unknown }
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

function assetsUrlOf({ base, build }: AstroConfig, command: string): string {
  const { assetsPrefix, assets } = build
  const prefix = typeof assetsPrefix === 'object' ? assetsPrefix.fallback : assetsPrefix
  const start = (command === 'build' ? prefix : undefined) ?? base
  return `${start.replace(/\/$/, '')}/${assets}/`
}

export function astroIntegration(options: Options): { name: string; hooks: object } {
  const builds: { build: Build; sites: Site[] }[] = []
  const publicFiles = new Map<string, Uint8Array>()
  let assetsFolder: string

  function setUp({ command, config, updateConfig, addMiddleware }: SetupArguments): void {
    assetsFolder = config.build.assets
    const takesHashes =
      command === 'build' && Boolean(config.security?.csp || config.experimental?.csp)
    const framework: Framework = {
      facts: { head: 'framework', takesHashes },
      serverWritesStyles: true,
      assetsUrl: assetsUrlOf(config, command),
      onBuilt: (build, sites) => builds.push({ build, sites }),
      onFitted(_, edited) {
        for (const [name, bytes] of edited) publicFiles.set(name, bytes)
      },
    }
    updateConfig({ vite: { plugins: [vitePlugin(createInstance(options, framework))] } })
    if (!options.fonts?.length && !wantsScript(options)) return
    addMiddleware({ entrypoint: new URL('./astro-middleware.mjs', import.meta.url), order: 'pre' })
  }

  async function finish({ dir, logger }: DoneArguments): Promise<void> {
    const folder = fileURLToPath(dir)
    const channel: Channel = {
      warn: ({ text }) => logger.warn(text),
      inform: text => logger.info(text),
    }
    const done = builds.splice(0)
    if (done.length === 0) return
    const [{ build }] = done
    for (const [name, bytes] of publicFiles) writeWhole(join(folder, name), bytes)
    // A site with no scripts has no build for the browser to emit the files in.
    await publishFonts(build, (asset, inOwnStylesheet) => {
      writeWhole(join(folder, assetsFolder, asset.name), asset.bytes)
      return urlsUnder('')(asset, inOwnStylesheet)
    })
    const sites = done.flatMap(each => each.sites)
    await build.conclude(sites, channel)
  }

  return { name: NAME, hooks: { 'astro:config:setup': setUp, 'astro:build:done': finish } }
}
