import type { UnpluginInstance } from 'unplugin'
import type { Options } from '../options/types.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'
import { createPlugin } from './factory.ts'

export interface FontaineTransformOptions extends Options {
  /** Accepted and not used. */
  css?: { value?: string }
}

/** fontaine's users have "X fallback" in the stacks that they wrote themselves. */
export function withFontaineName<Given extends Options>(options: Given): Given {
  if (options.overrideName ?? options.fallbackName) return options
  return { ...options, overrideName: family => `${family} fallback` }
}

export const FontaineTransform: UnpluginInstance<FontaineTransformOptions | undefined, false> =
  /* @__PURE__ */ createPlugin({}, given =>
    withFontaineName(checkOptions(given, { css: anything })),
  )
