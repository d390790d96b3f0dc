// The one unplugin factory. Each bundler's plugin is a method of what it makes.
import type { UnpluginInstance, UnpluginOptions } from 'unplugin'
import type { Options } from '../options/types.ts'
import type { Framework, Host } from './host.ts'
import { createUnplugin } from 'unplugin'
import { createBuild } from '../build/index.ts'
import { esbuildSetup } from './esbuild/plugin.ts'
import { NAME } from './host.ts'
import { otherBundlerHooks } from './other-bundlers.ts'
import { rollupHooks } from './rollup/plugin.ts'
import { viteHooks } from './vite/plugin.ts'
import { attachToCompiler } from './webpack/plugin.ts'

function hooksFor(bundler: string, host: Host): Partial<UnpluginOptions> {
  switch (bundler) {
    case 'vite':
      return { vite: viteHooks(host) }
    case 'rollup':
    case 'rolldown':
      return { [bundler]: rollupHooks(host) }
    case 'esbuild':
      return { esbuild: { setup: build => esbuildSetup(build, host) } }
    case 'webpack':
      return { webpack: compiler => attachToCompiler(compiler, host) }
    case 'rspack':
    case 'rsbuild':
      return { rspack: compiler => attachToCompiler(compiler as never, host) }
    default:
      return otherBundlerHooks(host)
  }
}

/** `prepare` checks the options that a method is given, and fills in defaults of its own. */
export function createPlugin<Given = Options>(
  framework: Framework = {},
  prepare: (given: Given) => Options = given => given as Options,
): UnpluginInstance<Given, false> {
  return createUnplugin((given: Given, meta) => {
    const options = prepare(given)
    const host: Host = {
      options,
      framework,
      startBuild: facts => createBuild(options, { ...facts, ...framework.facts }),
    }
    return { name: NAME, ...hooksFor(meta.framework, host) }
  })
}
