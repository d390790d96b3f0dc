// The way to a site's text. Without a fit that needs it, the code that reads it is not loaded.
import type { Line, Passage } from '../common/faces.ts'
import type { Memory } from '../families/context.ts'
import type { FamilyText } from '../families/samples.ts'
import type { Declared } from './declarations.ts'
import type { Document } from './document.ts'
import type { Outline } from './outline.ts'
import type { Workspace } from './site.ts'
import { groupBy, remember } from '../common/collections.ts'
import { familyKey, styleKey } from '../common/faces.ts'
import { bodyMarkupOf, hasText } from '../scan/html/body.ts'

/** The default fit gains only from text that is there to read, and is not worth a slower save. */
function mayGainFromText({ documents }: Outline): boolean {
  const all = documents.map(({ document }) => document)
  const hasOwnText = ({ kind, text, isCopied }: Document): boolean =>
    kind === 'html' && !isCopied && hasText(bodyMarkupOf(text))
  return !all.some(({ isEarly }) => isEarly) && all.some(hasOwnText)
}

export async function passagesOf(
  outline: Outline,
  { options: { fit = 'balanced' }, facts }: Workspace,
): Promise<Passage[] | undefined> {
  if (outline.declared.length === 0) return undefined
  const isWanted = fit === 'exact' || (fit === 'balanced' && mayGainFromText(outline))
  return isWanted ? (await import('./first-screen.ts')).findPassages(outline, facts) : undefined
}

/** A family's weights are often declared apart, and text takes the nearest of them all. */
export function familyTexts(
  all: Declared[],
  passages: Passage[],
  memory: Memory,
): (family: string) => Promise<FamilyText> {
  const byFamily = groupBy(passages, ({ family }) => family)
  const declarations = groupBy(all, ({ family }) => familyKey(family))
  const lines = memory.lines.get(passages) ?? new Map<string, Line[]>()
  memory.lines.set(passages, lines)
  const texts = new Map<string, Promise<FamilyText>>()

  async function textIn(key: string): Promise<FamilyText> {
    const distinct = new Map(declarations.get(key)?.map(declared => [declared.id, declared]))
    const found = await Promise.all([...distinct.values()].map(({ faces }) => faces()))
    const all = found.flatMap(each => (Array.isArray(each) ? each : []))
    const faces = [...groupBy(all, styleKey).values()].map(([first]) => first)
    return { faces, passages: byFamily.get(key) ?? [], lines }
  }
  return family => remember(texts, familyKey(family), () => textIn(familyKey(family)))
}
