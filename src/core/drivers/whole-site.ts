// The driver for a bundler that shows all of a site's documents at once, before it takes hashes.
import type { Document } from '../documents/document.ts'
import type { OpenFile } from '../documents/public-files.ts'
import type { Site } from '../site/site.ts'
import type { Build } from './build.ts'
import type { EditsFor } from './steps.ts'
import { groupBy } from '../../common/collections.ts'
import { faultsOf } from '../diagnostics/faults.ts'
import { topicOf } from '../diagnostics/logger.ts'
import { findPublicFiles } from '../documents/public-files.ts'
import { knownFrom } from '../site/site.ts'
import { keepFiles } from './one-file.ts'
import { editsBy, siteOf } from './steps.ts'

function serversOf({ project, shared }: Build): Site[] {
  return project.serverName === undefined ? [...shared.servers.values()] : []
}

/** The public folder's pages, and those of its stylesheets that the site links to. */
export function publicFilesOf(build: Build, documents: Document[]): OpenFile[] {
  const { source, project } = build.workspace()
  const onServers = serversOf(build).flatMap(site => site.documents.map(each => each.document))
  const linking = [...documents, ...onServers]
  return findPublicFiles(linking, project, source.templates)
}

export async function fitSite(build: Build, documents: Document[]): Promise<EditsFor> {
  const { project, round, fileSites, shared, index } = build
  const ids = new Set(documents.map(({ id }) => id))
  keepFiles(build, id => ids.has(id))
  index.keepOnly(documents)

  const elsewhere = [
    // A link that only the server renders still needs its faces in the browser's stylesheets.
    ...serversOf(build).map(knownFrom),
    ...[...fileSites.values()].map(({ spent }) => ({ spent })),
  ]
  round.whole = await siteOf(build, documents, project.isSecondary ? 'part' : 'whole', elsewhere)
  if (project.serverName !== undefined) shared.servers.set(project.serverName, round.whole)
  return editsBy(round.whole)
}

/**
 * For a site whose pages do not fit in memory together: `fitSite` has had its stylesheets and a
 * sample of its pages. Of these further pages, only the faults are kept.
 */
export async function fitMorePages(build: Build, pages: Document[]): Promise<EditsFor> {
  const { round, index, shared } = build
  const { documents, passages } = round.whole!
  const sample = documents.map(({ document }) => document)
  const fitsOfSample = new Set(shared.memory.fits.keys())
  const site = await siteOf(build, [...sample, ...pages], 'whole', [{ passages }])

  const faults = [...round.diagnostics, ...faultsOf(site, build.workspace().source)]
  round.diagnostics = [...groupBy(faults, topicOf).values()].map(([first]) => first)
  index.keepOnly([...sample, ...pages])
  for (const key of shared.memory.fits.keys()) {
    if (!fitsOfSample.has(key)) shared.memory.fits.delete(key)
  }
  return editsBy(site)
}
