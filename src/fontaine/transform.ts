import type { UnpluginInstance, UnpluginOptions } from 'unplugin'
import type { Options } from '../options/types.ts'
import { createUnplugin } from 'unplugin'
import { applyInsertions, mapInsertions } from '../common/insertions.ts'
import { esbuildPlugin } from '../hosts/esbuild/plugin.ts'
import { rollupPlugin } from '../hosts/rollup/plugin.ts'
import { vitePlugin } from '../hosts/vite/plugin.ts'
import { webpackPlugin } from '../hosts/webpack/plugin.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'
import { createPipeline } from '../pipeline/index.ts'
import { createJournal } from '../pipeline/journal.ts'

export interface FontaineTransformOptions extends Options {
  /** Accepted and not used. */
  css?: { value?: string }
}

/** For the bundlers that have no host of their own here: it sees each stylesheet as it is loaded. */
function transformOnly(options: Options): Partial<UnpluginOptions> {
  const pipeline = createPipeline(options, { root: process.cwd() })
  const journal = createJournal()
  return {
    enforce: 'pre',
    transform: {
      filter: { id: /\.css(?:$|\?)/ },
      async handler(css, id) {
        const outcome = await pipeline.edit(css, { file: id.split('?')[0] })
        for (const { message } of journal.record(outcome))
          this[options.strict ? 'error' : 'warn'](message)
        if (outcome.insertions.length === 0) return undefined
        return {
          code: applyInsertions(css, outcome.insertions),
          map: options.sourcemap ? await mapInsertions(css, outcome.insertions, id) : undefined,
        }
      },
    },
  }
}

export const FontaineTransform: UnpluginInstance<FontaineTransformOptions | undefined, false> =
  /* @__PURE__ */ createUnplugin((given, { framework }) => {
    const checked = checkOptions(given, { css: anything })
    const options: Options =
      (checked.overrideName ?? checked.fallbackName)
        ? checked
        : { ...checked, overrideName: family => `${family} fallback` }
    const name = 'steadyfont'
    switch (framework) {
      case 'vite':
        return { name, vite: vitePlugin(options) }
      case 'rollup':
      case 'rolldown':
        return { name, [framework]: rollupPlugin(options) }
      case 'esbuild':
        return { name, esbuild: { setup: esbuildPlugin(options).setup } }
      case 'webpack':
      case 'rspack':
        return { name, [framework]: webpackPlugin(options).apply }
      case 'rsbuild':
        return { name, rspack: webpackPlugin(options).apply }
      default:
        return { name, ...transformOnly(options) }
    }
  })
