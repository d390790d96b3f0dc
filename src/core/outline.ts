// What some documents declare and use, found without reading any font.
import type { Position } from '../common/diagnostic.ts'
import type { Passage } from '../common/faces.ts'
import type { Spent } from '../families/copy-budget.ts'
import type { Context } from '../families/context.ts'
import type { Asset } from '../io/assets.ts'
import type { Mention } from '../scan/css/mentions.ts'
import type { Families, Styles } from '../scan/css/styles.ts'
import type { Declared } from './declarations.ts'
import type { Document, Part, Scanned } from './document.ts'
import type { Linked } from './links.ts'
import { familyKey } from '../common/faces.ts'
import { findMentions } from '../scan/css/mentions.ts'
import { describeStyles, joinStyles } from '../scan/css/styles.ts'
import { parseStylesheet } from '../scan/css/stylesheet.ts'
import { declaredAsExternal, declaredByRules, namesInOptions } from './declarations.ts'
import { positionIn } from './document.ts'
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

/** What is known of the rest of a site, for when only some of its documents are at hand. */
export interface Rest {
  styles: Styles[]
  /** The fonts that are declared where no rule can be added. */
  homeless: Declared[]
  /** The keys of the families that are used where no rule can be added. */
  namedOutOfReach: Set<string>
  /** The families whose override has faces. */
  overrides: Families
  /** The IDs of declarations, and the keys of failed families, that need no second look. */
  done: Set<string>
  spent: Spent
  /** Those that stylesheets have been given, by the stylesheet's ID. */
  standIns: Map<string, Asset[]>
  /** The text of the whole site, where that has been worked out. */
  passages?: Passage[]
}

export interface Outline extends Linked {
  documents: Scanned[]
  /** Those of the rest of the site too. */
  styles: Styles
  uses: Use[]
}

export function joinRest(...all: (Partial<Rest> | undefined)[]): Rest {
  return {
    styles: all.flatMap(rest => rest?.styles ?? []),
    homeless: all.flatMap(rest => rest?.homeless ?? []),
    namedOutOfReach: new Set(all.flatMap(rest => [...(rest?.namedOutOfReach ?? [])])),
    overrides: new Map(all.flatMap(rest => [...(rest?.overrides ?? [])])),
    done: new Set(all.flatMap(rest => [...(rest?.done ?? [])])),
    spent: new Map(all.flatMap(rest => [...(rest?.spent ?? [])])),
    standIns: new Map(all.flatMap(rest => [...(rest?.standIns ?? [])])),
    passages: all.findLast(rest => rest?.passages)?.passages,
  }
}

/** For fonts that are fitted apart from the site's stylesheets, which may well use `ch`. */
export function unseenRest(): Partial<Rest> {
  return { styles: [describeStyles([parseStylesheet('a{width:1ch}')], [])] }
}

export function withFamilies(styles: Styles, names: string[]): Styles {
  return names.length > 0 ? joinStyles([styles, describeStyles([], names)]) : styles
}

export function undeclaredUses({ uses, styles }: Pick<Outline, 'uses' | 'styles'>): Use[] {
  return uses.filter(({ key, mayBeWebFont }) => mayBeWebFont && !styles.families.has(key))
}

function usesIn({ document, parts }: Scanned, styles: Styles): Use[] {
  if (document.kind === 'script') {
    // Spreading each name would cost a dev server several times as much.
    return (document.script?.names ?? []).map(
      ({ name, at, leadsStack, mayBeWebFont, isEdited }) => {
        const position = positionIn(document, at)
        return {
          name,
          key: familyKey(name),
          leadsStack,
          mayBeWebFont,
          document,
          position,
          isEdited,
        }
      },
    )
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
  documents: Scanned[],
  rest: Rest,
  context: Context,
  readTemplates?: () => Promise<Linked>,
): Promise<Outline> {
  const linked = await declaredByLinks(documents, context)
  const inRules = documents.flatMap(({ document, parts }) =>
    parts.flatMap(part => declaredByRules(document, part)),
  )
  const own = [...linked.declared, ...inRules]
  const offered = [...rest.homeless, ...declaredAsExternal(context)]

  const sheets = documents.flatMap(({ parts }) => parts.map(({ sheet }) => sheet))
  const names = [...own, ...offered].map(({ family }) => family)
  const inSight = describeStyles(sheets, [...names, ...namesInOptions(context.options)])
  const styles = joinStyles([...rest.styles, inSight])
  const uses = documents.flatMap(scanned => usesIn(scanned, styles))

  const named = new Set([...uses.map(({ key }) => key), ...rest.namedOutOfReach])
  const isNamed = ({ family }: Declared): boolean => named.has(familyKey(family))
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
