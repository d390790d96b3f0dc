import type { FontCategory } from '../options/types.ts'
import { readFile } from 'node:fs/promises'
import { percent } from '../scan/css/print.ts'
import { familyNameOf, quote, readTokens, splitAtCommas } from '../scan/css/tokens.ts'
import { remember } from '../common/collections.ts'

/** In font units. */
export interface FontFaceMetrics {
  ascent: number
  descent: number
  lineGap: number
  unitsPerEm: number
  xWidthAvg: number
  category?: string
}

export interface ResolveCategoryFallbacksOptions {
  fontFamily: string
  fallbacks: string[] | Record<string, string[]>
  metrics?: { category?: string } | null
  categoryFallbacks?: Partial<Record<FontCategory, string[]>>
}

interface FallbackOptions {
  /** The name of the face to write. */
  name: string
  /** The installed font, and its metrics. */
  font: string
  metrics?: FontFaceMetrics
  [descriptor: string]: unknown
}

const SANS = ['BlinkMacSystemFont', 'Segoe UI', 'Helvetica Neue', 'Arial', 'Noto Sans']

/**
 * fontaine's lists, for code that builds on them. The plugin's own defaults are in docs/options.md.
 */
export const DEFAULT_CATEGORY_FALLBACKS: Partial<Record<FontCategory, string[]>> = {
  'sans-serif': SANS,
  serif: ['Times New Roman', 'Georgia', 'Noto Serif'],
  monospace: ['Courier New', 'Roboto Mono', 'Noto Sans Mono'],
  display: [...SANS],
  handwriting: [...SANS],
}

function firstFamily(stack: string): string {
  return familyNameOf(splitAtCommas(readTokens(stack))[0]) ?? stack.split(',')[0].trim()
}

export function resolveCategoryFallbacks({
  fontFamily,
  fallbacks,
  metrics,
  categoryFallbacks,
}: ResolveCategoryFallbacksOptions): string[] {
  if (Array.isArray(fallbacks)) return fallbacks
  if (Object.hasOwn(fallbacks, fontFamily)) return fallbacks[fontFamily]
  const listFor = (category: FontCategory): string[] | undefined =>
    categoryFallbacks?.[category] ?? DEFAULT_CATEGORY_FALLBACKS[category]
  return listFor(metrics?.category as FontCategory) ?? listFor('sans-serif') ?? SANS
}

export function generateFallbackName(name: string): string {
  return `${firstFamily(name)} fallback`
}

/** One face by the one-scale formula. */
export function generateFontFace(
  metrics: FontFaceMetrics,
  { name, font, metrics: installed, ...descriptors }: FallbackOptions,
): string {
  const scale =
    (installed &&
      metrics.xWidthAvg / metrics.unitsPerEm / (installed.xWidthAvg / installed.unitsPerEm)) ||
    1
  const override = (units: number): string => percent(Math.abs(units) / metrics.unitsPerEm / scale)
  const declarations = Object.entries({
    'font-family': quote(name),
    src: `local(${quote(font)})`,
    'size-adjust': percent(scale),
    'ascent-override': override(metrics.ascent),
    'descent-override': override(metrics.descent),
    'line-gap-override': override(metrics.lineGap),
    ...descriptors,
  })
  const lines = declarations.map(([descriptor, value]) => `  ${descriptor}: ${value};\n`)
  return `@font-face {\n${lines.join('')}}\n`
}

export async function getMetricsForFamily(family: string): Promise<FontFaceMetrics | null> {
  const { findInDatabase, nearestVariant } = await import('../metrics/database.ts')
  const font = await findInDatabase(firstFamily(family))
  if (!font) return null
  const { ascent, descent, lineGap, unitsPerEm, xWidthAvg } = nearestVariant(font, 400, false)
  return { ascent, descent, lineGap, unitsPerEm, xWidthAvg, category: font.category }
}

async function metricsAt(url: URL): Promise<FontFaceMetrics> {
  const { fetchBytes } = await import('../io/request.ts')
  const { openFont } = await import('../metrics/font-file.ts')
  const { fromBuffer } = await import('@capsizecss/unpack')
  const bytes = url.protocol === 'file:' ? await readFile(url) : await fetchBytes(url.href)
  // Our reader goes first, since it refuses a damaged or oversized file quickly.
  await openFont(bytes)
  const { ascent, descent, lineGap, unitsPerEm, xWidthAvg } = await fromBuffer(bytes)
  return { ascent, descent, lineGap, unitsPerEm, xWidthAvg, category: undefined }
}

const downloaded = new Map<string, Promise<FontFaceMetrics>>()

/** Takes a `file:`, `http:` or `https:` URL, and gives null for anything else. */
export async function readMetrics(source: URL | string): Promise<FontFaceMetrics | null> {
  const url = URL.parse(String(source))
  if (!url || !/^(?:file|https?):$/.test(url.protocol)) return null
  if (url.protocol === 'file:') return metricsAt(url)
  try {
    return { ...(await remember(downloaded, url.href, () => metricsAt(url))) }
  } catch (error) {
    downloaded.delete(url.href)
    throw error
  }
}
