// Works out what a run is to leave behind: first the site without our edits, then that site fitted.
import type { Build } from '../../core/build.ts'
import type { Finding } from '../../core/finding.ts'
import type { Site } from '../../core/site.ts'
import type { Progress } from './progress.ts'
import type { Revision } from './revision.ts'
import type { BuiltSite, Obstacle } from './site.ts'
import { join } from 'node:path'
import { printable } from '../../common/diagnostic.ts'
import { findEarlierEdits } from './earlier-edits.ts'
import { fitSite } from './fit.ts'
import { filesStillNamed, findLeftovers } from './leftovers.ts'
import { revise } from './revision.ts'
import { findingOf, kindOf } from './site.ts'

export interface Outcome {
  original: Revision
  final: Revision
  newFiles: Map<string, Uint8Array>
  /** Ours, and no longer needed. */
  oldFiles: string[]
  sites: Site[]
  findings: Finding[]
}

interface Undone {
  original: Revision
  /** Those that are no part of that version of the site. */
  ownFiles: Set<string>
  oldFiles: string[]
  leftovers: Finding[]
}

/** Adds to `left` the documents that have to keep an earlier run's edits. */
async function undo(
  site: BuiltSite,
  left: Map<string, Obstacle>,
  progress: Progress,
  isUndo: boolean,
): Promise<Undone> {
  const { removals, ownFiles } = await findEarlierEdits(site, progress)
  const edits = removals.byName
  // With no insertions, only to learn whether a manifest has come to list them.
  for (const name of ownFiles) edits.set(name, { insertions: [], styleHashes: [] })

  for (;;) {
    const original = revise(edits, { site, before: site.read, direction: 'undo', progress })
    const blocked = [...original.blocked].filter(([name]) => !ownFiles.has(name))
    for (const [name, obstacle] of blocked) {
      left.set(name, obstacle)
      edits.delete(name)
    }
    if (blocked.length > 0) continue
    const listed = new Set([...original.holdings.subjects.values()].flatMap(({ files }) => files))
    const remains = { site, read: original.read, removals, ownFiles }
    const named = filesStillNamed(remains)
    const leftovers = await findLeftovers(remains, named, name => left.has(name), isUndo)
    const unnamed = [...ownFiles].filter(name => !named.has(name))
    const oldFiles = unnamed.filter(name => !listed.has(name) || name.endsWith('.draft'))
    return { original, ownFiles: new Set(unnamed), oldFiles, leftovers }
  }
}

/** Pages keep the hash of the file without our edits, but not of an earlier run's. */
function adviceOnCaches(site: BuiltSite, original: Revision, final: Revision): Finding[] {
  const isOutdated = (name: string): boolean =>
    [original, final].every(({ read }) => !read(name).equals(site.read(name)))
  const guarded = [...original.holdings.guarded].filter(name => kindOf(name) === 'stylesheet')
  return guarded.filter(isOutdated).map(name => {
    const message =
      `${printable(name)} changes under the same name, and the pages' \`integrity\` will refuse ` +
      "the earlier run's version. If that was published, visitors may have it cached: give the " +
      'file a new name.'
    const position = { file: join(site.root, name), offset: 0 }
    return { code: 'cached-copy-refused', level: 'advice', message, position }
  })
}

function adviceOnMap({ root }: BuiltSite, name: string): Finding {
  const message =
    `The source map in ${printable(name)} cannot be read or rewritten, and was left as it is. ` +
    'Developer tools may show the wrong lines for its stylesheet. Build the map anew or delete it.'
  const position = { file: join(root, name), offset: 0 }
  return { code: 'source-map-unreadable', level: 'advice', message, position }
}

/** With no `build`, earlier edits are only taken out. */
export async function outcomeOf(
  site: BuiltSite,
  progress: Progress,
  build?: Build,
): Promise<Outcome> {
  const left = new Map(site.passedOver)
  const { original, ownFiles, oldFiles, leftovers } = await undo(site, left, progress, !build)
  const findingsFor = (final: Revision): Finding[] => [
    ...[...left].map(([name, obstacle]) => findingOf(site.root, name, obstacle)),
    ...leftovers,
    ...adviceOnCaches(site, original, final),
    ...final.unreadMaps.map(name => adviceOnMap(site, name)),
  ]
  if (!build) {
    const findings = findingsFor(original)
    return { original, final: original, newFiles: new Map(), oldFiles, sites: [], findings }
  }

  const { read } = original
  const isReadOnly = (name: string): boolean => left.has(name)
  // Faces that cannot go in one file may find a place in another, so an obstacle means a new plan.
  for (;;) {
    const fitted = await fitSite(site, { build, progress, read, ownFiles, isReadOnly })
    const final = revise(fitted.edits.byName, { site, before: read, direction: 'fit', progress })
    for (const [name, obstacle] of final.blocked) left.set(name, obstacle)
    if (final.blocked.size > 0) continue
    const { newFiles, sampled, faults } = fitted
    const unwanted = oldFiles.filter(name => !newFiles.has(name))
    const findings = [...findingsFor(final), ...faults]
    return { original, final, newFiles, oldFiles: unwanted, sites: [sampled], findings }
  }
}
