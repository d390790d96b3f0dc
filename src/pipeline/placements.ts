import type { Stylesheet } from '../css/stylesheet.ts'
import type { WebFace } from '../common/faces.ts'
import type { ExternalFont } from '../options/types.ts'
import type { Cache } from '../sources/cache.ts'
import type { Failure } from './family.ts'
import { groupBy } from '../common/collections.ts'
import { parseFontServiceUrl } from '../css/font-service.ts'
import { familyKey, weightOf } from '../common/faces.ts'

/** A family whose override faces belong at one place in a stylesheet. */
export interface Placement {
  family: string
  at: number
  /** Where a warning points. */
  cause: number
  conditions: string[]
  isExternal?: boolean
  /** It stands inside an at-rule. */
  isNested?: boolean
  faces: (remote: boolean, cache: Cache) => WebFace[] | Promise<WebFace[] | Failure>
}

const namedFonts = (): Promise<typeof import('./named-fonts.ts')> => import('./named-fonts.ts')

/** next/font brings its own fallback, and its own names for it. */
export function nextFontFamilies({ faces }: Stylesheet): string[] {
  const names = new Set(faces.map(({ face }) => face.family))
  return faces
    .map(({ face }) => face)
    .filter(
      ({ family, urls }) =>
        /^__.+_[\da-f]{6}$/.test(family) ||
        names.has(`${family} Fallback`) ||
        urls.some(url =>
          /(?:\/_next\/static|\.\.)\/media\/[^/]+-s(?:\.p)?(?:\.[^./]+)?\.\w+$/.test(url),
        ),
    )
    .map(face => face.family)
}

/** Override faces follow the family's last rule in the same block, so that they apply whenever it does. */
export function ownPlacements({ faces }: Stylesheet): Placement[] {
  const blocks = groupBy(
    faces.filter(({ face }) => face.urls.length > 0),
    rule => rule.parent,
  )
  return [...blocks.values()]
    .flatMap(rules => [...groupBy(rules, ({ face }) => familyKey(face.family)).values()])
    .map(rules => ({
      family: rules[0].face.family,
      at: rules.at(-1)!.end,
      cause: rules[0].start,
      conditions: [],
      isNested: rules[0].parent !== undefined,
      faces: () => rules.map(rule => rule.face),
    }))
}

export function servicePlacements(
  url: string,
  place: Pick<Placement, 'at' | 'cause' | 'conditions'>,
): Placement[] {
  const request = parseFontServiceUrl(url)
  return (request?.families ?? []).map(entry => ({
    ...place,
    family: entry.family,
    faces: async (remote, cache) =>
      (await namedFonts()).requestedFaces(url, request!, entry, remote, cache),
  }))
}

export function externalPlacements(external: ExternalFont[], at: number): Placement[] {
  return [...groupBy(external, ({ family }) => familyKey(family)).values()].map(entries => ({
    family: entries[0].family,
    at,
    cause: 0,
    conditions: [],
    isExternal: true,
    faces: async () => (await Promise.all(entries.map((await namedFonts()).externalFaces))).flat(),
  }))
}

/** Leaves out the weights and styles that the stylesheet has an override for: the author's own, or ours from an earlier run. */
export function withoutOverridden(
  faces: WebFace[],
  overrideName: string,
  sheet: Stylesheet,
): WebFace[] {
  const existing = sheet.faces
    .map(({ face }) => face)
    .filter(face => familyKey(face.family) === familyKey(overrideName))
  return faces.filter(
    face =>
      !existing.some(
        override =>
          face.styledByFile ||
          (override.style === face.style &&
            override.stretch === face.stretch &&
            (!face.weight ||
              !override.weight ||
              (weightOf(override)[0] <= face.weight[1] &&
                face.weight[0] <= weightOf(override)[1]))),
      ),
  )
}
