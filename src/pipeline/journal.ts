import type { Options } from '../options/types.ts'
import type { PlacedFamily } from './place-faces.ts'
import type { Outcome } from './stylesheet-pass.ts'
import type { Warning } from '../common/warning.ts'
import { gzipSync } from 'node:zlib'
import { groupBy, sum } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { formatTable } from '../common/table.ts'
import { printable } from '../common/warning.ts'

/** What one build has been told. A font that several stylesheets or environments share counts once. */
export interface Journal {
  /** Gives the warnings that are new. */
  record: (outcome: Outcome) => Warning[]
  /** Prints the table for `report: true`, unless no font has been seen since the last one. */
  printReport: (options: Options) => void
  /** Whether the same faces were put in more than one place. */
  hasRepeats: () => boolean
  forgetWarnings: () => void
}

function reportRow(placed: PlacedFamily[]): string[] {
  const css = placed
    .map(({ insertion }) => insertion.text)
    .sort()
    .join('')
  const reasons = placed.flatMap(
    ({ skipped, failures }) =>
      skipped ?? failures.map(({ name, cause }) => `${name}: ${cause}`).slice(0, 1),
  )
  return [
    placed[0].placement.family,
    [...new Set(placed.flatMap(({ sources }) => sources))].sort().join(', ') || '-',
    String(sum(placed, ({ faces }) => faces.length)),
    String(Buffer.byteLength(css)),
    String(css ? gzipSync(css).length : 0),
    [...new Set(reasons)].sort().join('; '),
  ].map(printable)
}

export function createJournal(): Journal {
  const warned = new Set<string>()
  const families = new Map<string, PlacedFamily>()
  let unreported = false
  let hasRepeats = false
  return {
    record(outcome) {
      for (const placed of outcome.families) {
        const key = `${placed.placement.family}\n${placed.insertion.text}\n${placed.failures[0]?.name}`
        unreported ||= !families.has(key)
        hasRepeats ||= families.has(key) && placed.faces.length > 0
        families.set(key, placed)
      }
      return outcome.warnings.filter(({ message }) => !warned.has(message) && warned.add(message))
    },
    printReport({ report }) {
      if (!report || !unreported) return
      unreported = false
      const rows = [
        ...groupBy(families.values(), ({ placement }) => familyKey(placement.family)).values(),
      ]
        .map(reportRow)
        .sort()
      console.log(
        `steadyfont\n${formatTable([['Family', 'Metrics from', 'Faces', 'Bytes', 'Gzipped', 'Skipped'], ...rows])}`,
      )
    },
    hasRepeats: () => hasRepeats,
    forgetWarnings: () => warned.clear(),
  }
}
