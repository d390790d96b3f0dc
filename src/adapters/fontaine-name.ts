import type { Options } from '../options/types.ts'

/** fontaine's users have "X fallback" in the stacks that they wrote themselves. */
export function withFontaineName<Given extends Options>(options: Given): Given {
  if (options.overrideName ?? options.fallbackName) return options
  return { ...options, overrideName: family => `${family} fallback` }
}
