// What to do about a site: each finding once, however many pages share it.
import type { Finding, PageResult } from './results.ts'
import { groupBy, sum } from '../../common/collections.ts'

export interface SiteFinding extends Finding {
  /** The first page that shows it. */
  page: string
  pageCount: number
}

/** As a script would write it. */
export function listOfStrings(texts: string[]): string {
  return `[${texts.map(text => `'${text.replace(/['\\]/g, '\\$&')}'`).join(', ')}]`
}

export function exactFitOptions(faces: string[]): string {
  const flag = faces.join(',').replace(/["$`\\]/g, '\\$&')
  return (
    'Add these options to steadyfont: ' +
    `\`fit: 'exact', exact: { faces: ${listOfStrings(faces)} }\`. ` +
    `With the apply command: \`--fit exact --faces "${flag}"\`. ` +
    "Join these faces to any others, and check that the font's licence allows a copy."
  )
}

export function exactFitAdvice(faces: string[]): string {
  const cause = 'Text wraps differently in its fallback, which is close but not exact.'
  return `${cause} ${exactFitOptions(faces)}`
}

/** Harm of our own doing comes first, and then the findings on the pages that move most. */
export function siteFindings(pages: PageResult[]): SiteFinding[] {
  const sightings = pages.flatMap(({ page, measurements }) =>
    measurements.flatMap(({ cls, findings }) => findings.map(finding => ({ finding, page, cls }))),
  )
  // One list of faces serves all the families.
  const groups = groupBy(sightings, ({ finding: { kind, family, faces } }) =>
    faces ? kind : `${kind} ${family}`,
  )
  const shiftOf = (same: typeof sightings): number => sum(same, ({ cls }) => cls)
  const harmOf = ([{ finding }]: typeof sightings): number => Number(finding.kind === 'made-worse')
  const ranked = [...groups.values()].sort(
    (a, b) => harmOf(b) - harmOf(a) || shiftOf(b) - shiftOf(a),
  )
  return ranked.map(same => {
    const [{ finding, page }] = same
    const faces = [...new Set(same.flatMap(each => each.finding.faces ?? []))]
    const joined = finding.faces && { faces, message: exactFitAdvice(faces) }
    return { ...finding, ...joined, page, pageCount: new Set(same.map(each => each.page)).size }
  })
}

export function wherever(page: string, count: number): string {
  const others = count - 1
  return others === 0 ? page : `${page} and ${others} more ${others === 1 ? 'page' : 'pages'}`
}

/** Why pages were not measured, with each cause once. */
export function failures(pages: PageResult[]): string[] {
  const causeOf = ({ cause, loadError }: PageResult): string => cause ?? loadError ?? ''
  return [...groupBy(pages.filter(causeOf), causeOf)].map(([cause, same]) => {
    const mayNeedBase = /^the (?:stylesheet|script) \/.* 404$/.test(cause)
    const hint = ' If the site was built for a path such as /blog/, give that with `--base`.'
    const where = wherever(same[0].page, same.length)
    return `Not measured: ${cause} (on ${where}).${mayNeedBase ? hint : ''}`
  })
}
