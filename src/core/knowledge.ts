import type { Families, Site } from '../scan/css/site.ts'
import type { Placement } from './placements.ts'
import { describeSite, joinSites } from '../scan/css/site.ts'
import { parseStylesheet } from '../scan/css/stylesheet.ts'

/** What is known of the rest of a site: from an earlier pass, another build or its source. */
export interface Knowledge {
  site: Site
  /** The families whose override has faces. */
  fitted: Families
  /** The keys of the families whose override a stack names. */
  named: Set<string>
  /** Fonts that are declared where no rule can be added. */
  homeless: Placement[]
  /** The IDs of placements, and the keys of failed families, that need no second look. */
  settled: Set<string>
}

/** For fonts that are fitted apart from the site's stylesheets, which may well use `ch`. */
export function unseenSite(css: string = ''): Partial<Knowledge> {
  return { site: describeSite([parseStylesheet(`${css}a{width:1ch}`)], []) }
}

export function joinKnowledge(all: Partial<Knowledge>[]): Knowledge {
  return {
    site: joinSites(all.flatMap(({ site }) => site ?? [])),
    fitted: new Map(all.flatMap(({ fitted = [] }) => [...fitted])),
    named: new Set(all.flatMap(({ named = [] }) => [...named])),
    homeless: all.flatMap(({ homeless = [] }) => homeless),
    settled: new Set(all.flatMap(({ settled = [] }) => [...settled])),
  }
}
