// Works out what a run is to leave behind: first the site without our edits, then that site fitted.
import type { PendingDiagnostic } from '../../core/diagnostics/pending.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { EarlierEdits } from './earlier-edits.ts'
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

/** Gives the site without earlier edits. Adds to `left` the documents that have to keep theirs. */
function undo(
  site: BuiltSite,
  { removals, ownFiles }: EarlierEdits,
  left: Map<string, Obstacle>,
): Revision {
  const edits = removals.byName
  // With no changes, only to learn whether a manifest has come to list them.
  for (const name of ownFiles) edits.set(name, { changes: [], styleHashes: [] })
  for (;;) {
    const original = revise(edits, site, site.read, 'undo')
    const blocked = [...original.blocked].filter(([name]) => !ownFiles.has(name))
    if (blocked.length === 0) return original
    for (const [name, obstacle] of blocked) {
      left.set(name, obstacle)
      edits.delete(name)
    }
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
export async function outcomeOf(site: BuiltSite, build?: Build): Promise<Outcome> {
  const left = new Map(site.passedOver)
  const earlier = await findEarlierEdits(site, site.progress)
  const original = undo(site, earlier, left)
  const { read } = original
  const remains = { ...earlier, site, read }
  const named = filesStillNamed(remains)
  const isLeft = (name: string): boolean => left.has(name)
  const leftovers = await findLeftovers(remains, named, isLeft, !build)
  const ownFiles = new Set([...earlier.ownFiles].filter(name => !named.has(name)))
  const listed = new Set([...original.holdings.subjects.values()].flatMap(({ files }) => files))
  const removable = [...ownFiles].filter(name => !listed.has(name) || name.endsWith('.draft'))

  function outcomeWith(final: Revision, newFiles: Outcome['newFiles']): Outcome {
    const diagnostics = [
      ...[...left].map(([name, obstacle]) => diagnosticFor(site.root, name, obstacle)),
      ...leftovers,
      ...adviceOnCaches(site, original, final),
      ...final.unreadMaps.map(name => adviceOnMap(join(site.root, name))),
    ]
    const oldFiles = removable.filter(name => !newFiles.has(name))
    return { original, final, newFiles, oldFiles, diagnostics }
  }
  if (!build) return outcomeWith(original, new Map())

  // Faces that cannot go in one file may find a place in another, so an obstacle means a new plan.
  for (;;) {
    const fitted = await fitBuiltSite(site, { build, read, ownFiles, isReadOnly: isLeft })
    const final = revise(fitted.edits.byName, site, read, 'fit')
    if (final.blocked.size === 0) return outcomeWith(final, fitted.newFiles)
    for (const [name, obstacle] of final.blocked) left.set(name, obstacle)
    build.refresh()
  }
}
