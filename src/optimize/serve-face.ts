// Decides which steps one face gets, and makes its files.
import type { WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Asset } from '../io/assets.ts'
import type { OptimizeSettings } from '../options/optimize.ts'
import type { CutPlan } from './cut-plan.ts'
import type { FoundFont } from './find-font.ts'
import type { FileMaker } from './font-files.ts'
import type { FaceOutcome, FileSize } from './ledger.ts'
import type { Usage } from './usage.ts'
import { basename } from 'node:path'
import { remember } from '../common/collections.ts'
import { ALL_CHARACTERS } from '../common/ranges.ts'
import { digest } from '../io/cache.ts'
import { isNamedForSymbols } from '../scan/css/family-names.ts'
import { isRented, mayBeSelfHosted } from '../scan/css/font-service.ts'
import { EXTENSIONS, formatOf, slugOf } from '../self-host/source-face.ts'
import { planCut, promisedInVain } from './cut-plan.ts'
import { OF_SYMBOLS } from './font-facts.ts'

export type Steps = Pick<OptimizeSettings, 'selfHost' | 'convert' | 'cut' | 'swap'>

export interface FaceContext {
  steps: Steps
  usage: Usage
  files: FileMaker
  /** By content, so that a variable file which serves several faces has one name. */
  assets: Map<string, Asset>
}

export interface ServedFace extends FaceOutcome {
  /** The whole font, if it is to be another file than it was. */
  whole?: Asset
  cut?: CutPlan & { asset: Asset }
  /** What the whole font's `unicode-range` is to lose. */
  lacking?: Range[]
}

// A cut costs a rule, and a second download whenever it falls short.
const LARGEST_CUT_SHARE = 0.9
const LEAST_SAVING = 1000
const LONGEST_STEM = 40
const PRELOADED_WHOLE = "the site's own code preloads it, which would then be in vain"

const hashes = new WeakMap<Uint8Array, string>()

export function sizeOfFile(bytes: Uint8Array): FileSize {
  return { size: bytes.length, hash: remember(hashes, bytes, () => digest(bytes)) }
}

export function typeOf(bytes: Uint8Array): string {
  return `font/${EXTENSIONS[formatOf(bytes)]}`
}

function assetOf(bytes: Uint8Array, role: string, face: WebFace, { assets }: FaceContext): Asset {
  const extension = EXTENSIONS[formatOf(bytes)]
  const stem = slugOf(face.family).slice(0, LONGEST_STEM) || 'font'
  const name = `${stem}-${role}-${sizeOfFile(bytes).hash.slice(0, 10)}.${extension}`
  return remember(assets, name, () => ({ name, bytes, type: typeOf(bytes) }))
}

function whyNotCut(
  { isOptional }: WebFace,
  { facts }: FoundFont,
  usage: Usage,
): string | undefined {
  if (facts.whyNotCut) return facts.whyNotCut
  if (facts.kind === 'symbols') return OF_SYMBOLS
  if (isOptional) return 'with `font-display: optional` the whole font would come too late'
  // It answers false for as long as the whole font has not been fetched.
  const checker = usage.fontChecker && basename(usage.fontChecker)
  return checker && `${checker} calls document.fonts.check()`
}

async function cutOf(
  face: WebFace,
  font: FoundFont,
  wholeSize: number,
  context: FaceContext,
): Promise<ServedFace['cut'] | string> {
  const obstacle = whyNotCut(face, font, context.usage)
  if (obstacle) return obstacle
  const plan = planCut(font.facts, face.characters, context.usage)
  if (!plan) return 'the site has none of its characters'
  const bytes = await context.files.cut(font, plan)
  if (typeof bytes === 'string') return bytes
  const largest = Math.min(LARGEST_CUT_SHARE * wholeSize, wholeSize - LEAST_SAVING)
  if (bytes.length > largest) return 'the site uses nearly all of it'
  return { ...plan, asset: assetOf(bytes, 'cut', face, context) }
}

export function whyNotHosted(url: string): string {
  return isRented(url) ? 'its service forbids self-hosting' : 'it is on another host'
}

/** Google keeps a text font's arrows and signs in files of their own, which hold no letter. */
function asDeclared(font: FoundFont, { family, characters }: WebFace): FoundFont {
  const isPartOfText =
    font.facts.kind === 'symbols' && characters !== ALL_CHARACTERS && !isNamedForSymbols(family)
  return isPartOfText ? { ...font, facts: { ...font.facts, kind: 'text' } } : font
}

export async function serveFace(
  face: WebFace,
  found: FoundFont,
  statesDisplay: boolean,
  context: FaceContext,
): Promise<ServedFace> {
  const { steps: wanted, files } = context
  const font = asDeclared(found, face)
  const before = sizeOfFile(font.bytes)
  const served: ServedFace = { face, steps: [], notes: [], before }
  const { steps, notes } = served
  let whole = font.bytes

  const isHosted = font.remote !== undefined && wanted.selfHost && mayBeSelfHosted(font.remote)
  if (isHosted) steps.push('self-hosted')
  const isElsewhere = font.remote !== undefined && !isHosted
  const isPreloaded = font.remote === undefined && context.usage.preloadedWhole.has(font.name)
  const ofFile = isPreloaded ? PRELOADED_WHOLE : font.facts.whyNotCopied
  const obstacle = isElsewhere ? whyNotHosted(font.remote!) : ofFile
  if (obstacle) notes.push(`not converted or cut: ${obstacle}`)

  if (wanted.convert && !obstacle && formatOf(whole) !== 'woff2') {
    const converted = await files.convert(font)
    if (typeof converted === 'string') notes.push(`not converted: ${converted}`)
    else if (converted.length < whole.length) whole = converted
    if (whole !== font.bytes) steps.push('converted')
  }
  if (steps.length > 0) served.whole = assetOf(whole, 'whole', face, context)

  const cut = wanted.cut && !obstacle ? await cutOf(face, font, whole.length, context) : undefined
  if (typeof cut === 'string') notes.push(`not cut: ${cut}`)
  else served.cut = cut
  if (served.cut) steps.push('cut')
  const isSlice = cut !== undefined && face.characters !== ALL_CHARACTERS
  const inVain = isSlice ? promisedInVain(font.facts, face.characters, context.usage) : []
  served.lacking = served.cut?.lacking ?? inVain

  const isText = font.facts.kind === 'text' && !isNamedForSymbols(face.family)
  if (wanted.swap && isText && !statesDisplay) steps.push('swap')
  return { ...served, after: sizeOfFile(served.cut?.asset.bytes ?? whole) }
}
