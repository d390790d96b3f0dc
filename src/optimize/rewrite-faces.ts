// The edits that give a stylesheet's faces their new files. A face keeps its rule, and its cut is
// a second rule directly after it, which a browser tries first.
import type { Edit } from '../common/edits.ts'
import type { WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Asset } from '../io/assets.ts'
import type { Options } from '../options/types.ts'
import type { Descriptor, FontSource } from '../scan/css/descriptors.ts'
import type { FaceRule, Stylesheet } from '../scan/css/stylesheet.ts'
import type { FontFinder, FoundFont, SheetOrigin } from './find-font.ts'
import type { FaceOutcome, FileSize } from './ledger.ts'
import type { FaceContext, ServedFace, Steps } from './serve-face.ts'
import { familyKey } from '../common/faces.ts'
import { CUT_FONT, OPTIMIZED_FONT } from '../common/file-kinds.ts'
import { Problem } from '../common/problem.ts'
import { intersect, subtract } from '../common/ranges.ts'
import { isIgnored, isServedByOtherTool } from '../families/names.ts'
import { isRemote } from '../io/locate.ts'
import { SERVED_BY_OTHER_TOOL } from './ledger.ts'
import { descriptorsOf, sourcesOf } from '../scan/css/descriptors.ts'
import { mayBeSelfHosted } from '../scan/css/font-service.ts'
import { printUnicodeRange } from '../scan/css/print.ts'
import { preludeOf } from '../scan/css/stylesheet.ts'
import { blocksAround } from '../scan/css/walk.ts'
import { FILE_SCHEME } from '../self-host/render.ts'
import { formatOf } from '../self-host/source-face.ts'
import { serveFace, sizeOfFile, typeOf, whyNotHosted } from './serve-face.ts'

/** A face as visitors get it. */
export interface LoadedFace {
  /** Its `characters` are those that it draws, and its `urls` those that it had. */
  face: WebFace
  conditions: string[]
  isIcons: boolean
  isCut: boolean
  /** Only Chromium uses it. */
  cutsNames: boolean
  /** One of ours, or a URL as the stylesheet writes it. A file on another host has none. */
  file?: FileSize & { at: Asset | string; type: string }
}

type FoundFace = Pick<LoadedFace, 'face' | 'isIcons'> & Partial<LoadedFace>

export interface Rewrite {
  /** They refer to `assets` as a plan's edits do. */
  edits: Edit[]
  assets: Asset[]
  faces: LoadedFace[]
  outcomes: FaceOutcome[]
  /** The fonts that were to be self-hosted, and could not be downloaded. */
  failures: { url: string; problem: Problem; at: number }[]
}

export interface RewriteContext extends FaceContext {
  options: Options
  findFont: FontFinder
}

interface ReadRule extends FaceRule {
  end: number
  descriptors: Descriptor[]
  sources: FontSource[]
}

// Only Chromium turns to the next face for a glyph that goes missing in shaping. The other two
// engines are named as well, so that one which adopts the first property is still left out.
const CHROMIUM_PROPERTY = '-webkit-app-region'
const IN_CHROMIUM =
  `@supports (${CHROMIUM_PROPERTY}:drag) and (not (-webkit-nbsp-mode:space)) and ` +
  '(not (-moz-orient:inline))'
export const NO_STEPS: Steps = { selfHost: false, convert: false, cut: false, swap: false }

function sourceFor({ name, bytes }: Asset): string {
  return `url("${FILE_SCHEME}${name}") format("${formatOf(bytes)}")`
}

const textOfSource = (css: string, { tokens }: FontSource): string =>
  css.slice(tokens[0].start, tokens.at(-1)!.end)

/** A visitor who has the font installed must go on getting that. */
function srcWith(asset: Asset, css: string, { sources }: ReadRule, chosen: FontSource): string {
  const installed = sources.slice(0, sources.indexOf(chosen)).filter(({ url }) => url === undefined)
  return `src:${[...installed.map(each => textOfSource(css, each)), sourceFor(asset)].join()}`
}

function wholeEdits(css: string, rule: ReadRule, chosen: FontSource, served: ServedFace): Edit[] {
  const { whole, lacking = [], steps, face } = served
  const edits: Edit[] = []
  if (whole && steps.includes('self-hosted')) {
    const all = rule.descriptors.filter(({ name }) => name === 'src')
    const src = srcWith(whole, css, rule, chosen)
    edits.push(
      ...all.map(each => ({ at: each.start, end: each.end, text: each === all.at(-1) ? src : '' })),
    )
  } else if (whole) {
    edits.push({ at: chosen.tokens[0].start, text: `${sourceFor(whole)},` })
  }

  // Of two descriptors with one name, the last counts.
  const range = lacking.length > 0 ? subtract(face.characters, lacking) : []
  const added = [
    ...(steps.includes('swap') ? ['font-display:swap'] : []),
    ...(range.length > 0 ? [`unicode-range:${printUnicodeRange(range)}`] : []),
  ]
  const last = rule.descriptors.at(-1)!
  if (added.length > 0) edits.push({ at: last.end, text: `;${added.join(';')}` })
  return edits
}

function cutRule(css: string, rule: ReadRule, chosen: FontSource, served: ServedFace): string {
  const { asset, covered, names } = served.cut!
  const shared = rule.descriptors.filter(({ name }) => name !== 'src' && name !== 'unicode-range')
  const descriptors = [
    ...shared.map(({ start, end }) => css.slice(start, end).trim()),
    ...(served.steps.includes('swap') ? ['font-display:swap'] : []),
    srcWith(asset, css, rule, chosen),
    `unicode-range:${printUnicodeRange(covered)}`,
  ]
  const face = `@font-face{${descriptors.join(';')}}`
  return `\n${names ? `${IN_CHROMIUM}{${face}}` : face}`
}

function loadedFaces(served: ServedFace, font: FoundFont, url: string): FoundFace[] {
  const { face, whole, cut, before } = served
  const { facts, remote, bytes } = font
  const drawing = (characters: Range[]): WebFace => ({
    ...face,
    characters: intersect(face.characters, characters),
  })
  const fileOf = (asset: Asset): LoadedFace['file'] => ({
    ...sizeOfFile(asset.bytes),
    at: asset,
    type: asset.type,
  })
  const isIcons = facts.kind === 'icons'
  const asItWas = remote === undefined ? { ...before!, at: url, type: typeOf(bytes) } : undefined
  const first = { face: drawing(facts.characters), isIcons, file: whole ? fileOf(whole) : asItWas }
  if (!cut) return [first]
  const details = { isCut: true, cutsNames: Boolean(cut.names), file: fileOf(cut.asset) }
  return [first, { face: drawing(cut.kept), isIcons, ...details }]
}

type RuleRewrite = Omit<Rewrite, 'faces'> & { faces: FoundFace[] }

function unchanged(face: WebFace, note?: string): RuleRewrite {
  const outcomes = note ? [{ face, steps: [], notes: [`left as it is: ${note}`] }] : []
  return { edits: [], assets: [], failures: [], outcomes, faces: [{ face, isIcons: false }] }
}

async function rewriteRule(
  css: string,
  rule: ReadRule,
  origin: SheetOrigin,
  context: RewriteContext,
): Promise<RuleRewrite> {
  const { face, sources, descriptors, start, end } = rule
  const { steps, findFont } = context
  const [url] = face.urls
  const statesDisplay = descriptors.some(({ name }) => name === 'font-display')
  const isToHost = steps.selfHost && face.urls.some(mayBeSelfHosted)
  const isElsewhere = isRemote(url) && !isToHost && !(await origin.locate?.(url))
  // Only its file tells whether it holds text, and nothing else would need that downloaded.
  if (isElsewhere && (statesDisplay || !steps.swap)) return unchanged(face, whyNotHosted(url))

  let found: Awaited<ReturnType<FontFinder>>
  try {
    found = await findFont(sources, origin)
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem
    const failures = isToHost ? [{ url, problem, at: start }] : []
    return { ...unchanged(face, problem.message), failures }
  }
  if (!found) return unchanged(face, 'it is inline, or is not one file for all browsers')

  const { source, font } = found
  const served = await serveFace(face, font, statesDisplay, context)
  const { whole, cut, steps: done, notes, before, after } = served
  const edits = wholeEdits(css, rule, source, served)
  if (cut) edits.push({ at: end, text: cutRule(css, rule, source, served) })
  const assets = [whole ?? [], cut?.asset ?? []].flat()
  const faces = loadedFaces(served, font, source.url!)
  return {
    edits,
    assets,
    faces,
    failures: [],
    outcomes: [{ face, steps: done, notes, before, after }],
  }
}

function readRule(css: string, rule: FaceRule): ReadRule[] {
  const { face, start, end } = rule
  if (end === undefined || face.urls.length === 0) return []
  const descriptors = descriptorsOf(css, start, end)
  const sources = sourcesOf(
    css,
    descriptors.findLast(({ name }) => name === 'src')!,
  )
  return [{ ...rule, end, descriptors, sources }]
}

export async function rewriteFaces(
  { css, faces }: Stylesheet,
  origin: SheetOrigin,
  context: RewriteContext,
): Promise<Rewrite> {
  const rules = faces.flatMap(rule => readRule(css, rule))
  const ours = rules.filter(({ face }) => face.urls.some(url => OPTIMIZED_FONT.test(url)))
  const done = new Set(ours.map(({ face }) => familyKey(face.family)))

  async function rewriteOne(rule: ReadRule): Promise<Rewrite> {
    const { family, urls } = rule.face
    const isOthers = isServedByOtherTool(rule.face)
    const isLeft = done.has(familyKey(family)) || isIgnored(family, context.options) || isOthers
    const result = await rewriteRule(
      css,
      rule,
      origin,
      isLeft ? { ...context, steps: NO_STEPS } : context,
    )
    const conditions = (rule.parent ? [rule.parent, ...blocksAround(rule.parent)] : []).map(block =>
      preludeOf(css, block),
    )
    // A cut that an earlier step has written is known by its name and its condition.
    const cutsNames = conditions.some(each => each.includes(CHROMIUM_PROPERTY))
    const earlier = { conditions, isCut: CUT_FONT.test(urls[0]), cutsNames }
    const ofOthers = isOthers ? unchanged(rule.face, SERVED_BY_OTHER_TOOL).outcomes : []
    const outcomes = isLeft ? ofOthers : result.outcomes
    return { ...result, outcomes, faces: result.faces.map(each => ({ ...earlier, ...each })) }
  }

  const all = await Promise.all(rules.map(rewriteOne))
  return {
    edits: all.flatMap(({ edits }) => edits),
    assets: all.flatMap(({ assets }) => assets),
    faces: all.flatMap(each => each.faces),
    outcomes: all.flatMap(({ outcomes }) => outcomes),
    failures: all.flatMap(({ failures }) => failures),
  }
}
