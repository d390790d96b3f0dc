import type { Passage } from '../../common/faces.ts'
import type { Spent } from '../../families/copy-budget.ts'
import type { Asset } from '../../io/assets.ts'
import type { Families, Styles } from '../../scan/css/styles.ts'
import type { FamilyDeclaration } from './declarations.ts'
import type { OptimizedEarlier } from './optimize/types.ts'
import { parseStylesheet } from '../../scan/css/stylesheet.ts'
import { describeStyles } from '../../scan/css/styles.ts'

/**
 * - `whole`: the documents at hand are all that the site ships.
 * - `part`: there are others.
 * - `edited`: they are a bundler's output, whose modules have been edited already.
 */
export type Scope = 'whole' | 'part' | 'edited'

/** What is known of a site beyond the documents at hand. */
export interface Elsewhere {
  styles: Styles[]
  /** The fonts that are declared where no rule can be added. */
  unplaced: FamilyDeclaration[]
  /** The keys of the families that are used where no rule can be added. */
  usedOutsideCss: Set<string>
  /** The families whose override has faces. */
  overrides: Families
  /** The IDs of declarations, and the keys of failed families, that need no second look. */
  done: Set<string>
  /** What the exact fit's budget has been spent on. */
  spent: Spent
  /** Those that stylesheets have been given, by the stylesheet's ID. */
  standIns: Map<string, Asset[]>
  /** The text of the site's first screens, where that has been worked out. */
  passages?: Passage[]
  optimized: OptimizedEarlier[]
}

export function joinElsewhere(all: Partial<Elsewhere>[]): Elsewhere {
  return {
    styles: all.flatMap(each => each.styles ?? []),
    unplaced: all.flatMap(each => each.unplaced ?? []),
    usedOutsideCss: new Set(all.flatMap(each => [...(each.usedOutsideCss ?? [])])),
    overrides: new Map(all.flatMap(each => [...(each.overrides ?? [])])),
    done: new Set(all.flatMap(each => [...(each.done ?? [])])),
    spent: new Map(all.flatMap(each => [...(each.spent ?? [])])),
    standIns: new Map(all.flatMap(each => [...(each.standIns ?? [])])),
    passages: all.findLast(each => each.passages)?.passages,
    optimized: all.flatMap(each => each.optimized ?? []),
  }
}

/** For fonts that are fitted apart from the site's stylesheets, which may well use `ch`. */
export function unknownStylesheets(): Partial<Elsewhere> {
  return { styles: [describeStyles([parseStylesheet('a{width:1ch}')], [])] }
}
