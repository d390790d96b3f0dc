// What `optimize` and `lock` did: in a sentence each, and as a table of faces.
import type { Lock } from '../../io/lock.ts'
import type { FaceOutcome, Ledger, Step } from '../../optimize/ledger.ts'
import { groupBy, sum } from '../../common/collections.ts'
import { printable } from '../../common/diagnostic.ts'
import { isSlanted, weightOf } from '../../common/faces.ts'
import { ALL_CHARACTERS } from '../../common/ranges.ts'
import { formatTable } from '../../common/table.ts'
import { withoutHash } from '../../families/names.ts'
import { relativeUrl } from '../../io/files.ts'
import { SERVED_BY_OTHER_TOOL } from '../../optimize/ledger.ts'
import { printUnicodeRange, printWeight } from '../../scan/css/print.ts'
import { inKilobytes } from './summary.ts'

const HEADING = [
  'Face',
  'Characters',
  'Bytes before',
  'Bytes now',
  'Preloaded on',
  'Steps and notes',
]

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

/** Several faces may share a file, which counts once. */
function filesWith({ faces }: Ledger, ...wanted: Step[]): FaceOutcome[] {
  const outcomes = [...faces.values()].filter(({ steps }) =>
    steps.some(step => wanted.includes(step)),
  )
  return [...groupBy(outcomes, ({ after }) => after!.hash).values()].map(([first]) => first)
}

/** It is empty if nothing was done. */
export function formatSavings(ledger: Ledger): string {
  const shrunk = filesWith(ledger, 'cut', 'converted')
  const before = inKilobytes(sum(shrunk, each => each.before!.size))
  const after = inKilobytes(sum(shrunk, each => each.after!.size))
  const hosted = filesWith(ledger, 'self-hosted').length
  const swapped = [...ledger.faces.values()].filter(({ steps }) => steps.includes('swap')).length
  const pages = [...ledger.preloads.values()].filter(files => files.length > 0).length
  const parts = [
    ledger.hosted.size > 0
      ? `self-hosted ${counted(ledger.hosted.size, 'stylesheet')}`
      : hosted > 0 && `self-hosted ${counted(hosted, 'font file')}`,
    shrunk.length > 0 && `shrank ${counted(shrunk.length, 'font file')} from ${before} to ${after}`,
    swapped > 0 && `set swap on ${counted(swapped, 'face')}`,
    pages > 0 && `added preloads to ${counted(pages, 'page')}`,
    ledger.routes > 0 && `added preloads to ${counted(ledger.routes, 'route')}`,
  ].filter(Boolean)
  return parts.length > 0 ? `Optimized: ${parts.join(', ')}.` : ''
}

/** For a build with no savings. A framework's pages may have some yet. */
export function formatNoSavings({ faces }: Ledger, hasLaterStep?: boolean): string {
  const left = [...faces.values()].filter(({ notes }) => notes[0]?.endsWith(SERVED_BY_OTHER_TOOL))
  const names = new Set(left.map(({ face }) => `"${printable(withoutHash(face.family))}"`))
  const listed = [...names].sort().join(', ')
  if (listed) return `Left the files of ${listed} to the framework's own font tool.`
  return hasLaterStep ? '' : 'Optimized nothing.'
}

export function formatLocked({ folder, added }: Lock, root: string): string {
  if (added.size === 0) return ''
  const path = printable(relativeUrl(root, folder))
  return `Added ${counted(added.size, 'download')} to ${path}; commit that folder.`
}

export function formatFaceReport({ faces, preloads }: Ledger): string {
  const pagesByFile = groupBy([...preloads.values()].flat(), String)
  const rows = [...faces.values()].map(({ face, before, after, steps, notes }) => {
    const { family, characters } = face
    const style = printWeight(weightOf(face)) + (isSlanted(face) ? ' italic' : '')
    const range = printUnicodeRange(characters.slice(0, 1)) + (characters.length > 1 ? '…' : '')
    const pages = after && pagesByFile.get(after.hash)?.length
    const cells = [
      `${withoutHash(family)} ${style}`,
      characters === ALL_CHARACTERS ? 'all' : range,
      before?.size ?? '-',
      after?.size ?? '-',
      pages ? counted(pages, 'page') : '-',
      [steps.join(', '), ...notes].filter(Boolean).join('; '),
    ]
    return cells.map(cell => printable(String(cell)))
  })
  return rows.length > 0 ? `\n\n${formatTable([HEADING, ...rows.sort()])}` : ''
}
