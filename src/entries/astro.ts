import type { Options } from '../options/types.ts'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { astroLinksPlugin } from '../hosts/astro-links.ts'
import { createFonts } from '../hosts/fonts.ts'
import { vitePlugin } from '../hosts/vite/plugin.ts'
import { checkOptions } from '../options/check.ts'
import { createPipeline } from '../pipeline/index.ts'

interface SetupArguments {
  command: string
  config: {
    root: URL
    base: string
    build: { assets: string; assetsPrefix?: string | { fallback: string } }
  }
  updateConfig: (config: object) => unknown
  addMiddleware: (middleware: { entrypoint: URL; order: 'pre' }) => void
}

export default function steadyfont(given?: Options): { name: string; hooks: object } {
  const options = checkOptions(given)
  let root: string
  let assetsFolder: string
  return {
    name: 'steadyfont',
    hooks: {
      'astro:config:setup': ({ command, config, updateConfig, addMiddleware }: SetupArguments) => {
        root = fileURLToPath(config.root)
        assetsFolder = config.build.assets
        const { assetsPrefix } = config.build
        const prefix =
          (command === 'build'
            ? typeof assetsPrefix === 'object'
              ? assetsPrefix.fallback
              : assetsPrefix
            : undefined) ?? config.base
        const assetsUrl = `${prefix.replace(/\/$/, '')}/${assetsFolder}/`
        updateConfig({
          vite: {
            plugins: [
              astroLinksPlugin(options, root),
              vitePlugin(options, { writesHead: true, assetsUrl }),
            ],
          },
        })
        if (options.fonts?.length)
          addMiddleware({
            entrypoint: new URL('./astro-middleware.mjs', import.meta.url),
            order: 'pre',
          })
      },

      // A site with no scripts has no client build to emit the files in.
      'astro:build:done': async ({ dir }: { dir: URL }) => {
        if (!options.fonts?.length) return
        const { families, filesOf, writeWhole } = await createFonts(
          createPipeline(options, { root }),
        ).load()
        for (const { name, bytes } of filesOf(families))
          writeWhole(join(fileURLToPath(dir), assetsFolder, name), bytes)
      },
    },
  }
}
