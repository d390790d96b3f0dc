// Works out what a run is to leave behind: first the site without our edits, then that site fitted.
import type { PendingDiagnostic } from '../../core/diagnostics/pending.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { Progress } from './progress.ts'
import type { Revision } from './revision.ts'
import type { BuiltSite, Obstacle } from './site.ts'
import { join } from 'node:path'
import { printable } from '../../common/diagnostic.ts'
import { adviceOnMap } from '../../core/diagnostics/faults.ts'
import { findEarlierEdits } from './earlier-edits.ts'
import { fitBuiltSite } from './fit.ts'
import { filesStillNamed, findLeftovers } from './leftovers.ts'
import { revise } from './revision.ts'
import { diagnosticFor, kindOf } from './site.ts'

export interface Outcome {
  original: Revision
  final: Revision
  newFiles: Map<string, Uint8Array>
  /** Ours, and no longer needed. */
  oldFiles: string[]
  diagnostics: PendingDiagnostic[]
}

interface Undone {
  original: Revision
  /** Those that are no part of that version of the site. */
  ownFiles: Set<string>
  oldFiles: string[]
  leftovers: PendingDiagnostic[]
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
  // With no changes, only to learn whether a manifest has come to list them.
  for (const name of ownFiles) edits.set(name, { changes: [], styleHashes: [] })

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
function adviceOnCaches(site: BuiltSite, original: Revision, final: Revision): PendingDiagnostic[] {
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

/** With no `build`, earlier edits are only taken out. */
export async function outcomeOf(
  site: BuiltSite,
  progress: Progress,
  build?: Build,
): Promise<Outcome> {
  const left = new Map(site.passedOver)
  const { original, ownFiles, oldFiles, leftovers } = await undo(site, left, progress, !build)
  const diagnosticsFor = (final: Revision): PendingDiagnostic[] => [
    ...[...left].map(([name, obstacle]) => diagnosticFor(site.root, name, obstacle)),
    ...leftovers,
    ...adviceOnCaches(site, original, final),
    ...final.unreadMaps.map(name => adviceOnMap(join(site.root, name))),
  ]
  if (!build) {
    const diagnostics = diagnosticsFor(original)
    return { original, final: original, newFiles: new Map(), oldFiles, diagnostics }
  }

  const { read } = original
  const isReadOnly = (name: string): boolean => left.has(name)
  // Faces that cannot go in one file may find a place in another, so an obstacle means a new plan.
  for (;;) {
    const fitted = await fitBuiltSite(site, { build, progress, read, ownFiles, isReadOnly })
    const final = revise(fitted.edits.byName, { site, before: read, direction: 'fit', progress })
    for (const [name, obstacle] of final.blocked) left.set(name, obstacle)
    if (final.blocked.size > 0) {
      build.refresh()
      continue
    }
    const { newFiles } = fitted
    const unwanted = oldFiles.filter(name => !newFiles.has(name))
    const diagnostics = diagnosticsFor(final)
    return { original, final, newFiles, oldFiles: unwanted, diagnostics }
  }
}
