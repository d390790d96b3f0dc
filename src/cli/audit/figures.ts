// How the reports write times, sizes and names.

export function inSeconds(ms: number): string {
  return `${(ms / 1000).toFixed(2)} s`
}

export { inKilobytes } from '../../core/diagnostics/summary.ts'

export function inPercent(share: number | null): string {
  if (share === null) return '-'
  return share > 0 && share < 0.01 ? '<1%' : `${Math.round(100 * share)}%`
}

const LONGEST_NAME = 48
const MOST_LISTED = 4

/** The last part of a URL's path. */
export function fileNameOf(url: string): string {
  const [path] = url.split(/[?#]/)
  const name = path.slice(path.lastIndexOf('/') + 1) || path
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name
}

/** As in "a, b and c". Each is named once. */
export function listed(names: string[]): string {
  const all = [...new Set(names)]
  const rest = all.length - (MOST_LISTED - 1)
  const shown = rest > 1 ? [...all.slice(0, MOST_LISTED - 1), `${rest} more`] : all
  return new Intl.ListFormat('en-GB').format(shown)
}
