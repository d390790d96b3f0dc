import type { Options } from '../options/types.ts'
import { readdirSync, readFileSync } from 'node:fs'
import { webpackPlugin } from '../hosts/webpack/plugin.ts'
import { checkOptions } from '../options/check.ts'
import { isObject, refuse } from '../options/rules.ts'

type WebpackConfig = { plugins?: unknown[] }
type ConfigureWebpack = (
  config: WebpackConfig,
  context: { dir: string; isServer: boolean },
) => WebpackConfig

const POSTCSS_CONFIG = /^(?:postcss\.config\.\w+|\.postcssrc.*|package\.json)$/
const TURBOPACK_ADVICE =
  '[steadyfont] Turbopack runs no webpack plugins, so no font was fitted. ' +
  "Add 'steadyfont/postcss' to the plugins in postcss.config.js, or run Next with --webpack."

function adviseOnTurbopack({ strict }: Options): void {
  const usesPostcss = readdirSync('.')
    .filter(name => POSTCSS_CONFIG.test(name))
    .some(name => readFileSync(name, 'utf8').includes('steadyfont/postcss'))
  // Next loads its config again in each worker, and they inherit the environment.
  if (usesPostcss || (process.env.STEADYFONT_ADVISED && !strict)) return
  process.env.STEADYFONT_ADVISED = '1'
  if (strict) throw new Error(TURBOPACK_ADVICE)
  console.warn(TURBOPACK_ADVICE)
}

function wrap(nextConfig: { webpack?: ConfigureWebpack | null }, options: Options): object {
  // Under Turbopack, Next refuses a config that has `webpack` in it.
  if (process.env.TURBOPACK) {
    adviseOnTurbopack(options)
    return nextConfig
  }
  const webpack: ConfigureWebpack = (config, context) => {
    const configured = nextConfig.webpack?.(config, context) ?? config
    ;(configured.plugins ??= []).push(
      webpackPlugin(options, { root: context.dir, modulesOnly: context.isServer }),
    )
    return configured
  }
  return { ...nextConfig, webpack }
}

/** Takes a Next config in any of its forms: an object, a promise or a function. */
export default function withSteadyfont<Config extends object>(
  nextConfig: Config = {} as Config,
  options?: Options,
): Config {
  const checked = checkOptions(options)
  if (typeof nextConfig === 'function')
    return (async (...args: unknown[]) =>
      wrap(await (nextConfig as (...given: unknown[]) => object)(...args), checked)) as Config
  if (nextConfig instanceof Promise)
    return nextConfig.then(config => wrap(config, checked)) as Config
  if (
    !isObject(nextConfig) ||
    ['fit', 'fonts', 'fallbacks', 'external'].some(name => name in nextConfig)
  )
    refuse('The Next config comes first: withSteadyfont(nextConfig, options).')
  return wrap(nextConfig, checked) as Config
}
