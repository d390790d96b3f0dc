// Whether the fit needs the text of a site's first screens, and that text by family.
import type { Passage } from '../../common/faces.ts'
import type { Memory } from '../../families/context.ts'
import type { FamilyText } from '../../families/samples.ts'
import type { Options } from '../../options/types.ts'
import type { Document } from '../documents/document.ts'
import type { FamilyDeclaration } from './declarations.ts'
import type { Outline } from './outline.ts'
import { groupBy, remember } from '../../common/collections.ts'
import { familyKey, styleKey } from '../../common/faces.ts'
import { bodyMarkupOf, hasText } from '../../scan/html/body.ts'

/** The default fit gains only from text that is there to read, and is not worth a slower save. */
export function needsText(
  { declared, documents }: Outline,
  { fit = 'balanced' }: Options,
): boolean {
  if (declared.length === 0) return false
  if (fit !== 'balanced') return fit === 'exact'
  const all = documents.map(({ document }) => document)
  const hasOwnText = ({ kind, text, isCopied }: Document): boolean =>
    kind === 'html' && !isCopied && hasText(bodyMarkupOf(text))
  return !all.some(({ isEarly }) => isEarly) && all.some(hasOwnText)
}

/** A family's weights are often declared apart, and text takes the nearest of them all. */
export function familyTexts(
  all: FamilyDeclaration[],
  passages: Passage[],
  memory: Memory,
): (family: string) => Promise<FamilyText> {
  const byFamily = groupBy(passages, ({ family }) => family)
  const declarations = groupBy(all, ({ family }) => familyKey(family))
  const lines = remember(memory.lines, passages, () => new Map())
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
