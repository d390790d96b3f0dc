import type { Options } from '../options/types.ts'
import { withPlugin } from '../adapters/next/config.ts'
import { checkOptions } from '../options/check.ts'
import { isObject, refuse } from '../options/rules.ts'

export type { Options }

const OWN_OPTIONS = ['fit', 'fonts', 'fallbacks', 'external']

/** Takes a Next config in any of its forms: an object, a promise or a function. */
export default function withSteadyfont<Config extends object>(
  nextConfig: Config = {} as Config,
  options?: Options,
): Config {
  const checked = checkOptions(options)
  const wrap = (config: object): object => withPlugin(config, checked)
  if (typeof nextConfig === 'function') {
    const configure = nextConfig as (...args: unknown[]) => Promise<object>
    return (async (...args: unknown[]) => wrap(await configure(...args))) as Config
  }
  if (nextConfig instanceof Promise) return nextConfig.then(wrap) as Config
  if (!isObject(nextConfig) || OWN_OPTIONS.some(name => name in nextConfig)) {
    refuse('The Next config comes first: withSteadyfont(nextConfig, options).')
  }
  return wrap(nextConfig) as Config
}
