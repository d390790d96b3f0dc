// Writes ordinary rules for the entries of one family, and fits them.
import type { FontDeclaration } from '../options/font-types.ts'
import type { Spent } from '../families/copy-budget.ts'
import type { DeclaredFamily, FittedFamily } from '../families/fit-declared.ts'
import type { Asset } from '../io/assets.ts'
import type { Fault } from './faults.ts'
import type { ServedFace } from './shrink.ts'
import type { DeliveryContext, FaceDescription, Format } from './source-face.ts'
import { join } from 'node:path'
import { remember } from '../common/collections.ts'
import { weightOf } from '../common/faces.ts'
import { isGeneric } from '../scan/css/family-names.ts'
import { printFontFace, printUnicodeRange, printWeight } from '../scan/css/print.ts'
import { quote } from '../scan/css/tokens.ts'
import { describeStyles } from '../scan/css/styles.ts'
import { parseStylesheet } from '../scan/css/stylesheet.ts'
import { withCopies } from '../families/copy-budget.ts'
import { fitDeclared, printStandIns } from '../families/fit-declared.ts'
import { overrideNameFor } from '../families/names.ts'
import { digest } from '../io/cache.ts'
import { fontsourceFaces } from './fontsource.ts'
import { iconClassFor } from './icon-class.ts'
import { localFaces } from './local-fonts.ts'
import { facesToPreload } from './preload.ts'
import { providerFaces } from './providers.ts'
import { FILE_SCHEME } from './render.ts'
import { shrink } from './shrink.ts'
import { EXTENSIONS, formatOf, slugOf, styleOf } from './source-face.ts'
import { missingAxes } from './variations.ts'

export interface FontAsset extends Asset {
  format: Format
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
  /** For an icon font. Each is preloaded. */
  standIns: Asset[]
  fitted: FittedFamily
  /** The rule for Google's class, or nothing. */
  iconClass: string
  /** The weights that its source has, if no entry says which to serve. */
  offered: string[]
  faults: Fault[]
}

export function servedName({ family, as }: FontDeclaration): string {
  return as ?? family
}

function sourceOf({ inline, type, bytes, name, format }: FontAsset): string {
  const url = inline
    ? `data:${type};base64,${Buffer.from(bytes).toString('base64')}`
    : FILE_SCHEME + name
  return `url("${url}") format("${format}")`
}

function printRule(declaration: FontDeclaration, assets: FontAsset[]): string {
  const [{ face }] = assets
  return printFontFace({
    'font-family': quote(servedName(declaration)),
    src: assets.map(sourceOf).join(','),
    'font-weight': printWeight(weightOf(face)),
    'font-style': face.style,
    'font-stretch': declaration.stretch ?? face.stretch,
    'font-display': declaration.display ?? 'swap',
    'unicode-range': face.characters && printUnicodeRange(face.characters),
    'font-feature-settings': declaration.featureSettings ?? face.featureSettings,
    'font-variation-settings': declaration.variationSettings ?? face.variationSettings,
    ...declaration.declarations,
  })
}

function fileStem(declaration: FontDeclaration, face: FaceDescription): string {
  const words = [servedName(declaration), face.subset, printWeight(weightOf(face)), styleOf(face)]
  return slugOf(words.join('-'))
}

function assetsOf(
  entry: FontDeclaration,
  served: ServedFace,
  names: Map<string, string>,
): FontAsset[] {
  const { inline = false } = entry
  const { files, ...face } = served
  return files.map(bytes => {
    const format = formatOf(bytes)
    const extension = EXTENSIONS[format]
    const hash = digest(bytes).slice(0, 10)
    const name = remember(names, hash, () => `${fileStem(entry, face)}-${hash}.${extension}`)
    return { name, bytes, format, type: `font/${extension}`, face, inline, preload: false }
  })
}

/** Each rule's files by its CSS, with what the entries' sources offer and lack. */
async function collectRules(
  entries: FontDeclaration[],
  context: DeliveryContext,
): Promise<{ rules: Map<string, FontAsset[]> } & Pick<ServedFamily, 'offered' | 'faults'>> {
  // By hash, so that a variable file that serves several faces has one name.
  const names = new Map<string, string>()
  const rules = new Map<string, FontAsset[]>()
  const offered: string[] = []
  const faults: Fault[] = []
  for (const entry of entries) {
    const findFaces = entry.src ? localFaces : entry.provider ? providerFaces : fontsourceFaces
    const found = await findFaces(entry, context)
    const faces = await shrink(found, entry, context)
    offered.push(...(found[0].offered ?? []))
    faults.push(...missingAxes(entry, faces))
    const preloaded = facesToPreload(entry, faces)
    for (const face of faces) {
      const assets = assetsOf(entry, face, names)
      // Two entries may ask for the same face, and only one of them for its preload.
      const [first] = remember(rules, printRule(entry, assets), () => assets)
      first.preload ||= !first.inline && preloaded.includes(face)
    }
  }
  const isChosen = entries.some(({ weights, axes }) => weights ?? axes?.wght)
  return { rules, offered: isChosen ? [] : offered, faults }
}

export async function serveFamily(
  entries: FontDeclaration[],
  context: DeliveryContext,
  spent: Spent,
): Promise<ServedFamily> {
  const name = servedName(entries[0])
  const { rules, offered, faults } = await collectRules(entries, context)
  const assets = [...rules.values()].flat()
  const chosen = entries.findLast(entry => entry.fallbacks)?.fallbacks
  const fallbacks = chosen?.map(fallback => (isGeneric(fallback) ? fallback : quote(fallback)))

  const css = [...rules.keys()].join('\n')
  // It is fitted apart from the site's stylesheets, which may well use `ch`.
  const usage = `a{width:1ch;font-family:${[quote(name), ...(fallbacks ?? [])]}}`
  const sheet = parseStylesheet(css + usage)
  const declared: DeclaredFamily = {
    family: name,
    faces: async () => sheet.faces.map(({ face }) => face),
    conditions: [],
    origin: {
      file: join(context.project.root, 'fonts.css'),
      locate: url => assets.find(asset => FILE_SCHEME + asset.name === url),
    },
  }
  const styles = describeStyles([sheet], [name])
  const fitContext = { ...context, styles, spent, isNamed: () => true, wantsStandIn: () => true }
  const [fitted] = withCopies([await fitDeclared(declared, [], fitContext)], fitContext)

  const standInRules = printStandIns(fitted, file => FILE_SCHEME + file.name, context.options)
  const override = fitted.hasOverride ? [quote(overrideNameFor(name, context.options)!)] : []
  const rest = fallbacks ?? [fitted.category ?? 'sans-serif']
  return {
    name,
    offered,
    faults,
    iconClass: iconClassFor(entries, [quote(name), ...override]),
    rules: css + fitted.rules + standInRules,
    stack: [quote(name), ...override, ...rest].join(', '),
    variables: [...new Set(entries.flatMap(entry => entry.cssVariable ?? []))],
    assets,
    standIns: fitted.standIns?.map(({ asset }) => asset) ?? [],
    fitted: { ...fitted, files: [...context.files] },
  }
}
