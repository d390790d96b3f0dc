import type { FontDeclaration, FontFilter } from '../options/font-types.ts'
import type { Pipeline } from '../pipeline/index.ts'
import type { Outcome } from '../pipeline/stylesheet-pass.ts'
import type { ServedFace } from './shrink.ts'
import type { DeliveryContext, FaceDescription, Format } from './source-face.ts'
import { join } from 'node:path'
import { isGeneric } from '../css/family-names.ts'
import { applyInsertions } from '../common/insertions.ts'
import { printUnicodeRange, printWeight } from '../css/print.ts'
import { describeSite } from '../css/site.ts'
import { parseStylesheet } from '../css/stylesheet.ts'
import { quote } from '../css/tokens.ts'
import { weightOf } from '../common/faces.ts'
import { overrideNameFor } from '../pipeline/place-faces.ts'
import { Problem } from '../common/problem.ts'
import { digest } from '../sources/cache.ts'
import { fontsourceFaces } from './fontsource.ts'
import { localFaces } from './local-fonts.ts'
import { providerFaces } from './providers.ts'
import { shrink } from './shrink.ts'
import { formatOf, matchesFilter, styleOf } from './source-face.ts'

export interface FontAsset {
  /** Carries a hash of the content. */
  name: string
  bytes: Uint8Array
  format: Format
  type: string
  face: FaceDescription
  preload: boolean
  inline: boolean
}

export interface ServedFamily {
  name: string
  /** The web faces and their overrides. Each file's URL is FILE_SCHEME and its name. */
  rules: string
  stack: string
  variables: string[]
  assets: FontAsset[]
  outcome: Outcome
}

export const FILE_SCHEME = 'steadyfont-file:'
const EXTENSIONS: Record<Format, string> = {
  woff2: 'woff2',
  woff: 'woff',
  truetype: 'ttf',
  opentype: 'otf',
}

export function servedName({ family, as }: FontDeclaration): string {
  return as ?? family
}

function preloadFilters({ preload, subsets }: FontDeclaration, faces: ServedFace[]): FontFilter[] {
  if (preload !== true) return preload ? [preload].flat() : []
  // With no subsets chosen there is a file for every script, and few pages need more than Latin.
  return [!subsets && faces.some(face => face.subset === 'latin') ? { subset: 'latin' } : {}]
}

function printRule(declaration: FontDeclaration, face: ServedFace, assets: FontAsset[]): string {
  const urlOf = ({ inline, type, bytes, name }: FontAsset): string =>
    inline ? `data:${type};base64,${Buffer.from(bytes).toString('base64')}` : FILE_SCHEME + name
  const descriptors = {
    'font-family': quote(servedName(declaration)),
    src: assets.map(asset => `url("${urlOf(asset)}") format("${asset.format}")`).join(','),
    'font-weight': printWeight(weightOf(face)),
    'font-style': face.style,
    'font-stretch': declaration.stretch ?? face.stretch,
    'font-display': declaration.display ?? 'swap',
    'unicode-range': face.characters && printUnicodeRange(face.characters),
    'font-feature-settings': declaration.featureSettings,
    'font-variation-settings': declaration.variationSettings,
    ...declaration.declarations,
  }
  return `@font-face{${Object.entries(descriptors)
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}:${value}`)
    .join(';')}}`
}

async function serveEntry(
  declaration: FontDeclaration,
  context: DeliveryContext,
  names: Map<string, string>,
): Promise<{ rule: string; assets: FontAsset[] }[]> {
  const found = declaration.src
    ? localFaces(declaration, context)
    : declaration.provider
      ? await providerFaces(declaration, context)
      : fontsourceFaces(declaration, context)
  const faces = await shrink(found, declaration, context)
  const filters = preloadFilters(declaration, faces)
  const isPreloaded = (face: ServedFace): boolean =>
    filters.some(
      filter =>
        matchesFilter(face, filter) &&
        (!filter.subset || face.subset !== undefined || !face.characters),
    )
  if (filters.length > 0 && !faces.some(isPreloaded))
    throw new Problem(
      '`preload` matches none of its faces',
      'Filter by a weight, style and subset that are declared.',
    )

  return faces.map(({ files, ...face }) => {
    const assets = files.map((bytes, index): FontAsset => {
      const format = formatOf(bytes)
      const hash = digest(bytes).slice(0, 10)
      const stem = [
        servedName(declaration),
        face.subset,
        printWeight(weightOf(face)),
        styleOf(face),
      ]
        .join('-')
        .toLowerCase()
        .replace(/[^a-z\d]+/g, '-')
        .replace(/^-/, '')
      // One variable file may serve several faces, and must be fetched only once.
      if (!names.has(hash)) names.set(hash, `${stem}-${hash}.${EXTENSIONS[format]}`)
      const inline = declaration.inline ?? false
      return {
        name: names.get(hash)!,
        bytes,
        format,
        type: `font/${EXTENSIONS[format]}`,
        face,
        inline,
        preload: index === 0 && !inline && isPreloaded({ ...face, files }),
      }
    })
    return { rule: printRule(declaration, { ...face, files }, assets), assets }
  })
}

/** Writes ordinary rules for the entries of one family, and has the core fit them. */
export async function serveFamily(
  entries: FontDeclaration[],
  pipeline: Pipeline,
  context: DeliveryContext,
): Promise<ServedFamily> {
  const name = servedName(entries[0])
  const names = new Map<string, string>()
  const byRule = new Map<string, FontAsset[]>()
  for (const entry of entries) {
    for (const { rule, assets } of await serveEntry(entry, context, names))
      byRule.set(
        rule,
        assets.map((asset, index) => ({
          ...asset,
          preload: asset.preload || Boolean(byRule.get(rule)?.[index].preload),
        })),
      )
  }
  const assets = [...byRule.values()].flat()
  const css = [...byRule.keys()].join('\n')
  const fallbacks = entries
    .findLast(entry => entry.fallbacks)
    ?.fallbacks?.map(fallback => (isGeneric(fallback) ? fallback : quote(fallback)))

  const outcome = await pipeline.edit(
    css,
    {
      file: join(context.root, 'fonts.css'),
      locate: url => assets.find(asset => FILE_SCHEME + asset.name === url),
    },
    {
      alone: true,
      site: describeSite([
        parseStylesheet(`a{font-family:${[quote(name), ...(fallbacks ?? [])]}}`),
      ]),
    },
  )
  const [fitted] = outcome.families
  const stack = [
    quote(name),
    ...(fitted?.faces.length ? [quote(overrideNameFor(name, pipeline.options)!)] : []),
    ...(fallbacks ?? [fitted?.category ?? 'sans-serif']),
  ]
  return {
    name,
    rules: applyInsertions(css, outcome.insertions),
    stack: stack.join(', '),
    variables: [...new Set(entries.flatMap(entry => entry.cssVariable ?? []))],
    assets,
    outcome: { ...outcome, insertions: [], files: [...context.files] },
  }
}
