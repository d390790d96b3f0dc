import type { UnpluginInstance, UnpluginOptions } from 'unplugin'
import type { Options } from '../options/types.ts'
import type { Instance } from './instance.ts'
import { createUnplugin } from 'unplugin'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'
import { esbuildSetup } from './esbuild/plugin.ts'
import { withFontaineName } from './fontaine-name.ts'
import { createInstance, NAME } from './instance.ts'
import { otherBundlerHooks } from './other-bundlers.ts'
import { rollupPlugin } from './rollup/plugin.ts'
import { vitePlugin } from './vite/plugin.ts'
import { webpackPlugin } from './webpack/plugin.ts'

export interface FontaineTransformOptions extends Options {
  /** Accepted and not used. */
  css?: { value?: string }
}

type Transform = UnpluginInstance<FontaineTransformOptions | undefined, false>

function instanceFor(given: FontaineTransformOptions | undefined): Instance {
  return createInstance(withFontaineName(checkOptions(given, { css: anything })))
}

function hooksFor(bundler: string, instance: Instance): Partial<UnpluginOptions> {
  switch (bundler) {
    case 'vite':
      return { vite: { ...vitePlugin(instance)[0] } }
    case 'rollup':
    case 'rolldown':
      return { [bundler]: rollupPlugin(instance) }
    case 'esbuild':
      return { esbuild: { setup: build => esbuildSetup(build, instance) } }
    case 'webpack':
      return { webpack: webpackPlugin(instance).apply }
    case 'rspack':
    case 'rsbuild':
      return { rspack: webpackPlugin(instance).apply }
    default:
      return otherBundlerHooks(instance)
  }
}

export const FontaineTransform: Transform = /* @__PURE__ */ createUnplugin((given, meta) => ({
  name: NAME,
  ...hooksFor(meta.framework, instanceFor(given)),
}))
