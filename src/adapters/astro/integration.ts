import type { Build } from '../../build/index.ts'
import type { Options } from '../../options/types.ts'
import type { Framework } from '../host.ts'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { writeWhole } from '../../io/write.ts'
import { createPlugin } from '../factory.ts'
import { urlsUnder } from '../framework-head.ts'
import { NAME } from '../host.ts'
import { wantsScript } from '../../build/head-script.ts'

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
  logger: { warn: (message: string) => void }
}

function assetsUrlOf({ base, build }: AstroConfig, command: string): string {
  const { assetsPrefix, assets } = build
  const prefix = typeof assetsPrefix === 'object' ? assetsPrefix.fallback : assetsPrefix
  const start = (command === 'build' ? prefix : undefined) ?? base
  return `${start.replace(/\/$/, '')}/${assets}/`
}

export function astroIntegration(options: Options): { name: string; hooks: object } {
  const builds: Build[] = []
  const publicFiles = new Map<string, Uint8Array>()
  let assetsFolder: string

  function setUp({ command, config, updateConfig, addMiddleware }: SetupArguments): void {
    assetsFolder = config.build.assets
    const takesHashes =
      command === 'build' && Boolean(config.security?.csp || config.experimental?.csp)
    const framework: Framework = {
      facts: { head: 'framework', serverWritesStyles: true, seesAllStyles: true, takesHashes },
      assetsUrl: assetsUrlOf(config, command),
      onBuild: build => builds.push(build),
      onFitted(_, edited) {
        for (const [name, bytes] of edited) publicFiles.set(name, bytes)
      },
    }
    updateConfig({ vite: { plugins: [createPlugin(framework).vite(options)] } })
    if (!options.fonts?.length && !wantsScript(options)) return
    addMiddleware({ entrypoint: new URL('./astro-middleware.mjs', import.meta.url), order: 'pre' })
  }

  async function finish({ dir, logger }: DoneArguments): Promise<void> {
    const folder = fileURLToPath(dir)
    const channel = { warn: ({ message }: { message: string }) => logger.warn(message) }
    for (const [name, bytes] of publicFiles) writeWhole(join(folder, name), bytes)
    // A site with no scripts has no build for the browser to emit the files in.
    await builds[0]?.publishFonts((asset, inOwnStylesheet) => {
      writeWhole(join(folder, assetsFolder, asset.name), asset.bytes)
      return urlsUnder('')(asset, inOwnStylesheet)
    }, channel)
    for (const build of builds.splice(0)) await build.conclude(channel)
  }

  return { name: NAME, hooks: { 'astro:config:setup': setUp, 'astro:build:done': finish } }
}
