// Puts each override after its family in the stacks that name it.
import type { Insertion } from '../common/insertions.ts'
import type { Site } from '../scan/css/site.ts'
import type { Document } from './documents.ts'
import type { PartMention } from './homes.ts'
import { groupBy, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { canExtend, stackNames } from '../scan/css/mentions.ts'
import { quote } from '../scan/css/tokens.ts'
import { inDocument } from './documents.ts'

export interface StackEdits {
  insertions: Map<Document, Insertion[]>
  /** The keys of the families whose override some stack now names. */
  named: Set<string>
}

/** `overrideFor` gives nothing for a name that is to be left alone. */
export function editStacks(
  mentions: PartMention[],
  site: Site,
  overrideFor: (mention: PartMention) => string | undefined,
): StackEdits {
  const edits: StackEdits = { insertions: new Map(), named: new Set() }
  for (const [stack, inStack] of groupBy(mentions, mention => mention.stack)) {
    const overrides = new Set<string>()
    for (const mention of inStack) {
      const { key, part, end } = mention
      const override = overrides.has(key) ? undefined : overrideFor(mention)
      if (override === undefined || overrides.has(familyKey(override))) continue
      overrides.add(familyKey(override))

      const isMissing = !stackNames(stack, override)
      if (isMissing && (part.document.readOnly || !canExtend(mention, site))) continue
      edits.named.add(key)
      if (!isMissing || part.document.kind === 'script') continue
      const insertion = inDocument(part, end, `, ${quote(override)}`)
      remember(edits.insertions, part.document, () => []).push(insertion)
    }
  }
  return edits
}
