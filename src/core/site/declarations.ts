// Finds the fonts that documents declare, and where the override faces of each belong.
import type { Position } from '../../common/diagnostic.ts'
import type { WebFace } from '../../common/faces.ts'
import type { Context } from '../../families/context.ts'
import type { DeclaredFamily } from '../../families/fit-declared.ts'
import type { Stylesheet } from '../../scan/css/stylesheet.ts'
import type { Document, Part } from '../documents/document.ts'
import type { Place } from './places.ts'
import { join } from 'node:path'
import { groupBy } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { CUT_FONT } from '../../common/file-kinds.ts'
import { externalFontsOf, isNextFont } from '../../families/names.ts'
import { canHoldRules, positionIn } from '../documents/document.ts'

export interface FamilyDeclaration extends DeclaredFamily {
  /** The same for the same declaration, wherever it is met. */
  id: string
  document?: Document
  /** The stylesheet on another host that it comes from, as the document writes that. */
  linkUrl?: string
  /** Where a diagnostic points. An option has no such place. */
  position?: Position
  /** Beside the declaration, so that the overrides apply whenever it does. */
  place?: Place
  /** It is fitted only if a stack names it. */
  onlyIfNamed?: boolean
  /** Another tool looks after it, so the user may be unable to fix what goes wrong. */
  hasOtherFallback?: boolean
}

function hasOtherFallback(face: WebFace, { faces }: Stylesheet): boolean {
  const fallback = `${familyKey(face.family)} fallback`
  return isNextFont(face) || faces.some(other => familyKey(other.face.family).startsWith(fallback))
}

/** Override faces follow the family's last rule in the same block. */
export function declaredByRules(document: Document, part: Part): FamilyDeclaration[] {
  const { sheet, offset } = part
  // A cut has the measurements of the whole font before it.
  const webRules = sheet.faces.filter(
    ({ face: { urls } }) => urls.length > 0 && !CUT_FONT.test(urls[0]),
  )
  const blocks = [...groupBy(webRules, rule => rule.parent).values()]
  const families = blocks.flatMap(rules => [
    ...groupBy(rules, ({ face }) => familyKey(face.family)).values(),
  ])
  return families.map(rules => {
    const [{ face, start }] = rules
    const inScript = document.script?.faces.find(({ family }) => family === face.family)
    const last = rules.at(-1)!
    // Nothing can follow a rule that is never closed.
    const end = offset + (last.end ?? last.start)
    return {
      family: face.family,
      id: `${document.origin.file} ${offset + start} ${face.family}`,
      faces: async () => rules.map(rule => rule.face),
      conditions: [],
      document,
      origin: document.origin,
      position: positionIn(document, inScript?.at ?? offset + start),
      place: canHoldRules(document, part) ? { document, at: end } : undefined,
      hasOtherFallback: hasOtherFallback(face, sheet),
    }
  })
}

export function declaredAsExternal({ options, project }: Context): FamilyDeclaration[] {
  const families = groupBy(externalFontsOf(options), ({ family }) => familyKey(family))
  return [...families].map(([key, entries]) => ({
    family: entries[0].family,
    id: `external ${key}`,
    async faces() {
      const { externalFaces } = await import('../../families/external-fonts.ts')
      return (await Promise.all(entries.map(externalFaces))).flat()
    },
    conditions: [],
    origin: { file: join(project.root, 'index.css') },
    onlyIfNamed: true,
  }))
}
