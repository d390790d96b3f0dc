// The sentences that both reports end or begin with.
import type { PageResult } from './results.ts'
import { groupBy } from '../../common/collections.ts'
import { wherever } from './advice.ts'
import { inKilobytes, inSeconds } from './figures.ts'
import { isMadeWorse } from './harm.ts'
import { formatScore, STATUSES, worstScore } from './results.ts'

export const SLOW_LINE = 'a first visit over slow 4G (1.6 Mbit/s, with a round trip of 150 ms)'

// What the stand-ins of a page's icon fonts may add.
const STAND_IN_BYTES = 6000

export const FIGURES: [label: string, of: (page: PageResult) => string | undefined][] = [
  ['First paint', ({ load }) => load && inSeconds(load.firstPaintMs)],
  ['Fonts in', ({ load }) => load && inSeconds(load.fontsInMs)],
  ['Wait', ({ load }) => load && inSeconds(load.waitMs)],
  ['Invisible', ({ load }) => load && inSeconds(load.invisibleMs)],
  ['Fonts', ({ load }) => load && inKilobytes(load.bytes)],
]

export function shiftOf(page: PageResult): string {
  return page.status === 'measured' ? formatScore(worstScore([page])) : STATUSES[page.status]
}

const placeOf = (pages: PageResult[]): string => wherever(pages[0].page, pages.length)

export function harmVerdict(pages: PageResult[]): string[] {
  const worse = pages.filter(isMadeWorse)
  return worse.length > 0 ? [`steadyfont makes the shift worse on ${placeOf(worse)}.`] : []
}

export function heavierVerdict(pages: PageResult[]): string[] {
  const heavier = pages.filter(
    ({ load, before }) => load && before?.load && load.bytes - before.load.bytes > STAND_IN_BYTES,
  )
  return heavier.length > 0 ? [`The fonts weigh more than before on ${placeOf(heavier)}.`] : []
}

/** The shift is scored with the fonts held back, which may be worse than a visitor ever gets. */
export function inTimeVerdict(pages: PageResult[]): string[] {
  const inTime = pages.filter(page => page.load?.waitMs === 0 && worstScore([page]) > 0)
  if (inTime.length === 0) return []
  const fact = `The fonts are in by the first paint on ${placeOf(inTime)}`
  return [`${fact}, so text moves there only if they come late.`]
}

export function applyNote(findings: { message: string }[]): string[] {
  const namesOption = findings.some(({ message }) => message.includes('`optimize: true`'))
  return namesOption
    ? ['Without a bundler, run `steadyfont apply --optimize` on the built site.']
    : []
}

export function settledVerdict(pages: PageResult[]): string[] {
  const compared = pages.filter(({ before }) => before)
  if (compared.length === 0) return []
  if (compared.every(({ settled }) => settled === 'same')) {
    return ['Once loaded, every page looks the same in both builds.']
  }
  const sentenceFor = ({ settled, before, error }: PageResult): string => {
    if (settled === 'different') return 'Once loaded, the builds look different'
    if (settled === 'unstable') {
      return 'The look changes with every load, and so could not be compared,'
    }
    if (settled === 'same') return 'Once loaded, the builds look the same'
    const build = error ? 'this' : 'the earlier'
    return `The builds could not be compared (in ${build} one, ${error ?? before!.error})`
  }
  const sameLast = compared.toSorted(
    (a, b) => Number(a.settled === 'same') - Number(b.settled === 'same'),
  )
  return [...groupBy(sameLast, sentenceFor)].map(([text, same]) => `${text} on ${placeOf(same)}.`)
}

/** The pages that were loaded cold, the longest wait first. */
export function slowestFirst(pages: PageResult[]): PageResult[] {
  return pages.filter(({ load }) => load).sort((a, b) => b.load!.waitMs - a.load!.waitMs)
}
