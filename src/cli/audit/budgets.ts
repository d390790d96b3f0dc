// The limits that CI can set, and the exit code that follows from them.
import type { PageResult } from './results.ts'
import { EXIT } from '../exit.ts'
import { worstOf, worstScore } from './results.ts'

export interface Budgets {
  cls?: number
  waitMs?: number
  bytes?: number
}

export function isUnmeasured(page: PageResult, figure: keyof Budgets): boolean {
  return page.status === 'not-measured' || (figure !== 'cls' && page.loadError !== undefined)
}

function worst(pages: PageResult[], figure: keyof Budgets): number {
  return figure === 'cls' ? worstScore(pages) : worstOf(pages, figure)
}

/** The end of a line of the verdict. A page that was not measured is never within a limit. */
export function describeLimit(
  pages: PageResult[],
  budgets: Budgets,
  figure: keyof Budgets,
): string {
  const limit = budgets[figure]
  if (limit === undefined) return ''
  const written = limit + { cls: '', waitMs: ' ms', bytes: ' bytes' }[figure]
  if (worst(pages, figure) > limit) return `, above the limit of ${written}`
  return pages.some(page => isUnmeasured(page, figure)) ? '' : `, within the limit of ${written}`
}

export function exitCodeFor(pages: PageResult[], budgets: Budgets): number {
  const hasNoEarlierBuild = pages.every(({ before }) => before?.error)
  if (pages.some(page => page.error) || hasNoEarlierBuild) return EXIT.wrongUse
  const set = (['cls', 'waitMs', 'bytes'] as const).filter(each => budgets[each] !== undefined)
  if (set.some(figure => pages.some(page => isUnmeasured(page, figure)))) return EXIT.wrongUse
  return set.some(figure => worst(pages, figure) > budgets[figure]!) ? EXIT.failed : EXIT.fine
}
