import type { Finding } from '../core/findings.ts'
import type { PlacedFamily } from '../core/fit-placement.ts'
import { gzipSync } from 'node:zlib'
import { groupBy, sum } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { formatTable } from '../common/table.ts'
import { printable } from '../common/warning.ts'

const HEADING = ['Family', 'Metrics from', 'Faces', 'Bytes', 'Gzipped', 'Skipped or noted']

function notesOn({ skipped, failures, notes = [] }: PlacedFamily): string[] {
  const [failure] = failures
  return skipped ? [skipped] : [...(failure ? [`${failure.name}: ${failure.cause}`] : []), ...notes]
}

function rowFor(family: string, placed: PlacedFamily[], findings: Finding[]): string[] {
  // Faces that several stylesheets share count once.
  const distinct = [...new Map(placed.map(each => [each.rules, each])).values()]
  const css = distinct
    .map(({ rules }) => rules)
    .sort()
    .join('')
  const sources = new Set(placed.flatMap(each => each.sources))
  const notes = new Set([...placed.flatMap(notesOn), ...findings.map(({ summary }) => summary)])
  const cells = [
    family,
    [...sources].sort().join(', ') || '-',
    sum(distinct, ({ faces }) => faces.length),
    Buffer.byteLength(css),
    css ? gzipSync(css).length : 0,
    [...notes].sort().join('; '),
  ]
  return cells.map(cell => printable(String(cell)))
}

export function formatReport(families: PlacedFamily[], findings: Finding[]): string {
  const placed = groupBy(families, ({ placement }) => familyKey(placement.family))
  const found = groupBy(findings, ({ family }) => familyKey(family))
  const rows = [...new Set([...placed.keys(), ...found.keys()])].map(key => {
    const name = placed.get(key)?.[0].placement.family ?? found.get(key)![0].family
    return rowFor(name, placed.get(key) ?? [], found.get(key) ?? [])
  })
  if (rows.length > 0) return `steadyfont\n${formatTable([HEADING, ...rows.sort()])}`
  return (
    'steadyfont\n  No web font was found. If the site has one, name it in the `external` ' +
    'option.'
  )
}
