import type { Budgets } from './budgets.ts'
import type { PageResult } from './results.ts'
import type { Visit } from './visits.ts'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, posix } from 'node:path'
import { Problem } from '../../common/problem.ts'
import { printable } from '../../common/diagnostic.ts'
import { isFolder } from '../../io/files.ts'
import { UsageError } from '../exit.ts'
import { listFlag } from '../flags.ts'
import { siteFindings } from './advice.ts'
import { auditPage } from './audit-page.ts'
import { launchBrowser } from './browser.ts'
import { exitCodeFor } from './budgets.ts'
import { htmlReport } from './html-report.ts'
import { siteLoadFindings } from './load/findings/site.ts'
import { createFontOpener } from './load/font-file.ts'
import { worstOf, worstScore, worstScoreWithout } from './results.ts'
import { textReport } from './text-report.ts'
import { earlierBuildAt, homeFirst, visitsFor } from './visits.ts'
import { windowsFrom } from './windows.ts'

interface Flags {
  maxCls?: unknown
  maxWait?: unknown
  maxBytes?: unknown
  maxPages: unknown
  shiftOnly?: boolean
  before?: string
  json?: boolean
  report?: string
  base: string
  browser?: string
  waitFor?: unknown
  compare?: boolean
  suffix: unknown
  window?: unknown
}

function numberFlag(name: string, value: unknown, least: number): number {
  if (typeof value !== 'number' || !(value >= least)) {
    throw new UsageError(`${name} takes a number, ${least} or more, not "${value}".`)
  }
  return value
}

function budgetsFrom({ maxCls, maxWait, maxBytes, shiftOnly }: Flags): Budgets {
  if (shiftOnly && (maxWait ?? maxBytes) !== undefined) {
    throw new UsageError('--shift-only leaves out what --max-wait and --max-bytes are limits on.')
  }
  const limit = (name: string, value: unknown): number | undefined =>
    value === undefined ? undefined : numberFlag(name, value, 0)
  return {
    cls: limit('--max-cls', maxCls),
    waitMs: limit('--max-wait', maxWait),
    bytes: limit('--max-bytes', maxBytes),
  }
}

function jsonReport(pages: PageResult[], { shiftOnly }: Flags): string {
  const costs = {
    worstWaitMs: worstOf(pages, 'waitMs'),
    worstBytes: worstOf(pages, 'bytes'),
    loadFindings: siteLoadFindings(pages),
  }
  const summary = {
    worstCls: worstScore(pages),
    worstClsWithout: worstScoreWithout(pages),
    findings: siteFindings(pages),
    ...(shiftOnly ? {} : costs),
    pages,
  }
  const withoutPictures = (key: string, value: unknown): unknown =>
    key === 'pictures' ? undefined : value
  return JSON.stringify(summary, withoutPictures, 2)
}

export async function audit(targets: string[], flags: Flags): Promise<number> {
  const budgets = budgetsFrom(flags)
  const maxPages = numberFlag('--max-pages', flags.maxPages, 1)
  const report = flags.report?.toString()
  if (report && isFolder(report)) {
    throw new UsageError(`--report takes a file, and ${report} is a folder.`)
  }
  const base = posix.join('/', String(flags.base), '/')
  const waitFor = flags.waitFor === undefined ? undefined : String(flags.waitFor)
  const windows = windowsFrom(listFlag(flags.window))
  const settings = {
    withPictures: report !== undefined,
    waitFor,
    windows,
    compare: flags.compare,
    suffix: String(flags.suffix),
    checksHarm: !flags.shiftOnly,
    openFont: flags.shiftOnly ? undefined : createFontOpener(),
  }

  const closers: (() => unknown)[] = []
  try {
    const visits: Visit[] = []
    for (const target of targets) visits.push(...(await visitsFor(String(target), base, closers)))
    const earlierUrlOf =
      flags.before === undefined
        ? undefined
        : await earlierBuildAt(flags.before, visits, base, closers)
    if (visits.length > maxPages) {
      const count = `${maxPages} of ${visits.length}`
      console.error(`Visiting ${count} pages. Raise --max-pages for the rest.`)
    }
    const browser = await launchBrowser(flags.browser).catch(error => {
      throw error instanceof Problem ? new UsageError(`${error.message}. ${error.remedy}`) : error
    })
    closers.push(() => browser.close())
    const chosen = homeFirst(visits).slice(0, maxPages)
    const pages: PageResult[] = []
    for (const visit of chosen) {
      console.error(`[${pages.length + 1}/${chosen.length}] ${printable(visit.page)}`)
      pages.push(await auditPage(visit, { ...settings, browser, earlierUrlOf }))
    }

    console.log(flags.json ? jsonReport(pages, flags) : textReport(pages, windows, budgets))
    if (report) {
      mkdirSync(dirname(report), { recursive: true })
      writeFileSync(report, htmlReport(pages))
      console.error(`Wrote ${printable(report)}`)
    }
    return exitCodeFor(pages, budgets)
  } finally {
    for (const close of closers) await close()
  }
}
