// Puts each override after its family in the stacks that name it.
import type { Edit } from '../../common/edits.ts'
import type { Mention } from '../../scan/css/mentions.ts'
import type { Part } from '../documents/document.ts'
import type { Use } from '../site/outline.ts'
import type { Site } from '../site/site.ts'
import { groupBy } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { isIgnored, overrideNameFor } from '../../families/names.ts'
import { isNamedForSymbols } from '../../scan/css/family-names.ts'
import { canExtend, stackNames } from '../../scan/css/mentions.ts'
import { quote } from '../../scan/css/tokens.ts'
import { escapeHtml } from '../../scan/html/escape.ts'

/**
 * An early document cannot wait to learn which of its names get faces. A name with no faces does
 * nothing in a stack, so it gets one for each that may.
 */
function mayGetFaces({ key, name, document, mayBeWebFont }: Use, site: Site): boolean {
  if (!document.isEarly || site.unfitted.has(key) || isNamedForSymbols(name)) return false
  return mayBeWebFont || site.styles.families.has(key)
}

function overrideFor(use: Use, site: Site): string | undefined {
  const { overrides, styles, options } = site
  const { key, name } = use
  if (isIgnored(name, options) || !(overrides.has(key) || mayGetFaces(use, site))) return undefined
  return overrideNameFor(overrides.get(key) ?? styles.families.get(key) ?? name, options)
}

/** An inline font behind the family draws at once, and is the author's own stand-in for it. */
function endOfFamily({ stack, end }: Mention, { styles }: Site): number {
  let last = end
  for (const entry of stack.entries.filter(each => each.end > end)) {
    if (!styles.isInline(entry.name)) break
    last = entry.end
  }
  return last
}

function entryFor(name: string, { isAttribute, isUnquoted }: Part): string {
  // An escape of six digits needs no space after it.
  const escape = (sign: string): string => `\\${sign.codePointAt(0)!.toString(16).padStart(6, '0')}`
  if (isUnquoted) return `,${name.replace(/^\d|\W/gu, escape)}`
  const css = `, ${quote(name)}`
  return isAttribute ? escapeHtml(css) : css
}

/** `named` has the keys of the families whose override these stacks then name. */
export function editStacks(uses: Use[], site: Site): { edits: Edit[]; named: Set<string> } {
  const edits: Edit[] = []
  const named = new Set<string>()
  const inCss = uses.filter(use => use.inCss)
  for (const [stack, inStack] of groupBy(inCss, use => use.inCss!.mention.stack)) {
    const overrides = new Set<string>()
    for (const use of inStack) {
      const { part, mention } = use.inCss!
      const override = overrides.has(use.key) ? undefined : overrideFor(use, site)
      if (override === undefined || overrides.has(familyKey(override))) continue
      overrides.add(familyKey(override))

      const isMissing = !stackNames(stack, override)
      if (isMissing && (use.document.readOnly || !canExtend(mention, site.styles))) continue
      named.add(use.key)
      if (!isMissing) continue
      const at = part.offset + endOfFamily(mention, site)
      edits.push({ at, text: entryFor(override, part) })
    }
  }
  return { edits, named }
}
