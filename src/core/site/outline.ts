// What some documents declare and use, found without reading any font.
import type { Position } from '../../common/diagnostic.ts'
import type { Context } from '../../families/context.ts'
import type { Mention } from '../../scan/css/mentions.ts'
import type { Styles } from '../../scan/css/styles.ts'
import type { Document, ParsedDocument, Part } from '../documents/document.ts'
import type { FamilyDeclaration } from './declarations.ts'
import type { Elsewhere } from './elsewhere.ts'
import type { Linked } from './links.ts'
import { familyKey } from '../../common/faces.ts'
import { namesInOptions } from '../../families/names.ts'
import { findMentions } from '../../scan/css/mentions.ts'
import { describeStyles, joinStyles } from '../../scan/css/styles.ts'
import { canHoldRules, positionIn } from '../documents/document.ts'
import { declaredAsExternal, declaredByRules } from './declarations.ts'
import { declaredByLinks } from './links.ts'

/** A family's name in a stack, or in a script's string that may become one. */
export interface Use extends Pick<Mention, 'name' | 'key' | 'leadsStack' | 'mayBeWebFont'> {
  document: Document
  position: Position
  /** Where it stands in CSS that we can read. */
  inCss?: { part: Part; mention: Mention }
  /** It stands in a script, which has the override's name after it by now. */
  isEdited?: boolean
}

export interface Outline extends Linked {
  documents: ParsedDocument[]
  /** With what is known of the site's other stylesheets. */
  styles: Styles
  uses: Use[]
}

export function isOutsideCss({ document, inCss }: Use): boolean {
  return !inCss || !canHoldRules(document, inCss.part)
}

export function withFamilies(styles: Styles, names: string[]): Styles {
  return names.length > 0 ? joinStyles([styles, describeStyles([], names)]) : styles
}

export function undeclaredUses({ uses, styles }: Pick<Outline, 'uses' | 'styles'>): Use[] {
  return uses.filter(({ key, mayBeWebFont }) => mayBeWebFont && !styles.families.has(key))
}

function usesIn({ document, parts }: ParsedDocument, styles: Styles): Use[] {
  if (document.kind === 'script') {
    const names = document.script?.names ?? []
    // Fields are listed, since spreading each name would double the cost of a save in dev.
    return names.map(({ name, at, leadsStack, mayBeWebFont, isEdited }) => {
      const position = positionIn(document, at)
      return { name, key: familyKey(name), leadsStack, mayBeWebFont, document, position, isEdited }
    })
  }
  return parts.flatMap(part =>
    findMentions(part.sheet, styles).map(mention => {
      const { name, key, leadsStack, mayBeWebFont, declaration } = mention
      const position = positionIn(document, part.offset + declaration.start)
      return { name, key, leadsStack, mayBeWebFont, document, position, inCss: { part, mention } }
    }),
  )
}

/**
 * `readTemplates` gives what the server's templates link to. It is called only if a stack names a
 * font that nothing else declares.
 */
export async function outlineOf(
  documents: ParsedDocument[],
  elsewhere: Elsewhere,
  context: Context,
  readTemplates?: () => Promise<Linked>,
): Promise<Outline> {
  const linked = await declaredByLinks(documents, context)
  const inRules = documents.flatMap(({ document, parts }) =>
    parts.flatMap(part => declaredByRules(document, part)),
  )
  const own = [...linked.declared, ...inRules]
  const offered = [...elsewhere.unplaced, ...declaredAsExternal(context)]

  const sheets = documents.flatMap(({ parts }) => parts.map(({ sheet }) => sheet))
  const names = [...own, ...offered].map(({ family }) => family)
  const inSight = describeStyles(sheets, [...names, ...namesInOptions(context.options)])
  const styles = joinStyles([...elsewhere.styles, inSight])
  const uses = documents.flatMap(parsed => usesIn(parsed, styles))

  const named = new Set([...uses.map(({ key }) => key), ...elsewhere.usedOutsideCss])
  const isNamed = ({ family }: FamilyDeclaration): boolean => named.has(familyKey(family))
  // A font that the documents declare themselves needs no help from elsewhere.
  const ownKeys = new Set(own.map(({ family }) => familyKey(family)))
  const fromElsewhere = offered.filter(
    each => !ownKeys.has(familyKey(each.family)) && (!each.onlyIfNamed || isNamed(each)),
  )

  const lacksFonts = undeclaredUses({ uses, styles }).length > 0
  const templates = lacksFonts ? await readTemplates?.() : undefined
  const fromTemplates = (templates?.declared ?? []).filter(
    each => isNamed(each) && !styles.families.has(familyKey(each.family)),
  )
  const moreNames = fromTemplates.map(({ family }) => family)
  return {
    documents,
    uses,
    styles: withFamilies(styles, moreNames),
    declared: [...own, ...fromElsewhere, ...fromTemplates],
    unread: [...linked.unread, ...(templates?.unread ?? [])],
    remoteSheets: linked.remoteSheets,
  }
}
