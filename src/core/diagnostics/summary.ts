// What a build did: in one line, and as a table.
import type { FittedFamily } from '../../families/fit-declared.ts'
import type { Site } from '../site/site.ts'
import type { PendingDiagnostic } from './pending.ts'
import { gzipSync } from 'node:zlib'
import { groupBy, sum } from '../../common/collections.ts'
import { printable } from '../../common/diagnostic.ts'
import { familyKey } from '../../common/faces.ts'
import { formatTable } from '../../common/table.ts'
import { withoutHash } from '../../families/names.ts'
import { nameOfStandIn } from '../site/stand-ins.ts'

const NAMED_FAMILIES = 6
const NO_FONT = '  No web font was found. If the site has one, name it in the `external` option.'
const HEADING = ['Family', 'Metrics from', 'Faces', 'Bytes', 'Gzipped', 'Skipped or noted']

function notesOn({ skipped, failures, notes = [] }: FittedFamily): string[] {
  const [failure] = failures
  const reason = skipped ?? (failure && `${failure.name}: ${failure.cause}`)
  return reason ? [reason, ...notes] : notes
}

/** Faces that several stylesheets share count once. */
function eachOnce(families: FittedFamily[]): FittedFamily[] {
  return [...new Map(families.map(each => [each.rules, each])).values()]
}

function cssOf(families: FittedFamily[]): string {
  const rules = eachOnce(families).map(each => each.rules)
  return rules.sort().join('')
}

function rowFor(placed: FittedFamily[] = [], diagnostics: PendingDiagnostic[] = []): string[] {
  const family = placed[0]?.declared.family ?? diagnostics[0].family
  const css = cssOf(placed)
  const sources = new Set(placed.flatMap(each => each.sources))
  const notes = new Set([...placed.flatMap(notesOn), ...diagnostics.map(({ summary }) => summary)])
  const cells = [
    withoutHash(family),
    [...sources].sort().join(', ') || '-',
    sum(eachOnce(placed), ({ faces }) => faces.length),
    Buffer.byteLength(css),
    css ? gzipSync(css).length : 0,
    [...notes].sort().join('; '),
  ]
  return cells.map(cell => printable(String(cell)))
}

export function formatReport(families: FittedFamily[], diagnostics: PendingDiagnostic[]): string {
  const placed = groupBy(families, ({ declared }) => familyKey(declared.family))
  const noted = diagnostics.filter(({ family, summary }) => family && summary)
  const found = groupBy(noted, ({ family }) => familyKey(family!))
  const keys = new Set([...placed.keys(), ...found.keys()])
  const rows = [...keys].map(key => rowFor(placed.get(key), found.get(key)))
  return `steadyfont\n${rows.length > 0 ? formatTable([HEADING, ...rows.sort()]) : NO_FONT}`
}

export function inKilobytes(bytes: number): string {
  return `${(bytes / 1000).toFixed(1)} kB`
}

function namesOf(families: FittedFamily[]): string {
  const quoted = families.map(({ declared }) => `"${withoutHash(declared.family)}"`)
  const names = [...new Set(quoted)].sort()
  const more = names.length - NAMED_FAMILIES
  const listed = more > 1 ? [...names.slice(0, NAMED_FAMILIES), `${more} more`] : names
  return printable(listed.join(', '))
}

function onText(fitted: FittedFamily[]): string {
  const css = cssOf(fitted)
  if (!css) return `Left ${namesOf(fitted)} with the fallback faces that the site already has.`
  const [plain, gzipped] = [Buffer.byteLength(css), gzipSync(css).length].map(inKilobytes)
  return `Fitted ${namesOf(fitted)}, adding ${plain} of CSS (${gzipped} gzipped).`
}

function onIcons(icons: FittedFamily[]): string {
  const assets = icons.flatMap(({ standIns = [] }) => standIns.map(({ asset }) => asset))
  const sizes = new Map(assets.map(({ name, bytes }) => [name, bytes.length]))
  const size = inKilobytes(sum(sizes.values(), Number))
  return `Gave the icons of ${namesOf(icons)} a stand-in (${size}).`
}

/** `isExplained` says that a message about some font follows. */
export function formatSummary(families: FittedFamily[], isExplained: boolean): string {
  const fitted = families.filter(({ hasOverride, skipped }) => hasOverride && !skipped)
  const icons = families.filter(({ standIns }) => standIns?.length)
  const sentences = [fitted.length > 0 && onText(fitted), icons.length > 0 && onIcons(icons)]
  if (sentences.some(Boolean)) return sentences.filter(Boolean).join(' ')
  if (isExplained) return 'Fitted no font.'
  if (families.length === 0) return 'Found no web font.'
  return 'Fitted no font. Set `report: true` to see why.'
}

/** A stand-in that no page loads does nothing, and is not reported as given. */
export function withLoadedStandIns(fits: FittedFamily[], sites: Site[]): FittedFamily[] {
  const files = sites.flatMap(({ byDocument, selfHosted }) => [
    ...[...byDocument.values()].flatMap(({ standIns }) => standIns),
    ...selfHosted.families.flatMap(({ served }) => served.standIns),
  ])
  const preloads = sites.flatMap(({ optimized }) => [...(optimized?.byDocument.values() ?? [])])
  const moved = preloads.flatMap(each => each.preloads.map(({ file }) => file))
  const loaded = new Set([...files, ...moved].map(nameOfStandIn))
  return fits.map(fit => {
    const isLoaded =
      !fit.standIns?.length || fit.standIns.some(({ asset }) => loaded.has(asset.name))
    return isLoaded ? fit : { ...fit, standIns: [], notes: ['no page loads its stand-in'] }
  })
}
