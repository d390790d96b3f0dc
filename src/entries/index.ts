import type { FamilyMetadata } from '../self-host/availability.ts'
import type { FontDeclaration } from '../options/font-types.ts'
import { fontDeclaration } from '../options/font-rules.ts'
import { check } from '../options/rules.ts'

export { googleFontsUrl } from '../self-host/google-fonts-url.ts'
export {
  DEFAULT_CATEGORY_FALLBACKS,
  generateFallbackName,
  generateFontFace,
  getMetricsForFamily,
  readMetrics,
  resolveCategoryFallbacks,
} from '../fontaine/helpers.ts'
export type { ResolveCategoryFallbacksOptions } from '../fontaine/helpers.ts'
export { FontaineTransform } from '../adapters/fontaine.ts'
export type { FontaineTransformOptions } from '../adapters/fontaine.ts'
export type { FontDeclaration } from '../options/font-types.ts'
export type { FontCategory, Options } from '../options/types.ts'
export type { Warning } from '../common/diagnostic.ts'
export { transformCss } from '../adapters/transform-css.ts'
export type { TransformOptions, TransformResult } from '../adapters/transform-css.ts'

/**
 * Asks a provider, Google by default, what a family comes in. Rejects with the nearest matches if
 * it lacks anything that is named.
 */
export async function getFamilyMetadata(
  font: Pick<
    FontDeclaration,
    'family' | 'provider' | 'providerOptions' | 'weights' | 'styles' | 'subsets' | 'axes'
  >,
): Promise<FamilyMetadata> {
  check(fontDeclaration, font, 'font')
  return (await import('../self-host/family-metadata.ts')).lookUpMetadata(font)
}
