// The findings of a whole site: each once, as on the page where it gains most.
import type { PageResult } from '../../results.ts'
import type { LoadFinding } from '../types.ts'
import { gainOf } from './finding.ts'

export interface SiteLoadFinding extends LoadFinding {
  page: string
  pageCount: number
}

export function siteLoadFindings(results: PageResult[]): SiteLoadFinding[] {
  const sightings = results
    .flatMap(({ page, load }) => load?.findings.map(finding => ({ ...finding, page })) ?? [])
    .sort((a, b) => gainOf(b) - gainOf(a))
  const groups: (typeof sightings)[] = []
  for (const sighting of sightings) {
    // Pages that share a file share its remedy, though each may add files of its own.
    const group = groups.find(
      ([{ kind, urls, page }]) =>
        kind === sighting.kind &&
        page !== sighting.page &&
        urls.some(url => sighting.urls.includes(url)),
    )
    if (group) group.push(sighting)
    else groups.push([sighting])
  }
  return groups.map(same => ({ ...same[0], pageCount: new Set(same.map(({ page }) => page)).size }))
}
