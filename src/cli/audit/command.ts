import type { Outcome, VisitSettings } from './measure-page.ts'
import type { PageResult } from './results.ts'
import type { Visit } from './visits.ts'
import type { Viewport } from './windows.ts'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, posix } from 'node:path'
import { messageOf, Problem } from '../../common/problem.ts'
import { printable } from '../../common/diagnostic.ts'
import { isFolder } from '../../io/files.ts'
import { EXIT, UsageError } from '../exit.ts'
import { listFlag } from '../flags.ts'
import { siteFindings } from './advice.ts'
import { launchBrowser } from './browser.ts'
import { htmlReport } from './html-report.ts'
import { measurePage } from './measure-page.ts'
import { worstScore, worstScoreWithout } from './results.ts'
import { textReport } from './text-report.ts'
import { homeFirst, visitsFor } from './visits.ts'
import { windowsFrom } from './windows.ts'

interface Flags {
  maxCls?: unknown
  maxPages: unknown
  json?: boolean
  report?: string
  base: string
  browser?: string
  waitFor?: unknown
  compare?: boolean
  suffix: unknown
  window?: unknown
}

type Settings = VisitSettings & { windows: Viewport[] }

function numberFlag(name: string, value: unknown, least: number): number {
  if (typeof value !== 'number' || !(value >= least)) {
    throw new UsageError(`${name} takes a number, ${least} or more, not "${value}".`)
  }
  return value
}

async function auditPage({ page, url }: Visit, settings: Settings): Promise<PageResult> {
  const outcomes: Outcome[] = []
  let error: string | undefined
  try {
    for (const size of settings.windows) {
      outcomes.push(await measurePage({ ...settings, url, size }))
    }
  } catch (thrown) {
    const [firstLine] = messageOf(thrown).split('\n')
    error = firstLine.replace(/^[\w.]+: /, '')
  }
  const measurements = outcomes.map(({ measurement }) => measurement)
  const cause = error ?? outcomes.find(outcome => outcome.cause)?.cause
  if (cause) return { page, status: 'not-measured', cause, measurements, error }
  const hasWebFonts = outcomes.some(outcome => outcome.hasWebFonts)
  const hasOverrides = outcomes.some(outcome => outcome.hasOverrides)
  return { page, status: hasWebFonts ? 'measured' : 'no-web-fonts', measurements, hasOverrides }
}

function exitCodeFor(pages: PageResult[], maxCls: number | undefined): number {
  if (pages.some(page => page.error)) return EXIT.wrongUse
  if (maxCls === undefined) return EXIT.fine
  if (pages.some(page => page.status === 'not-measured')) return EXIT.wrongUse
  return worstScore(pages) > maxCls ? EXIT.failed : EXIT.fine
}

function jsonReport(pages: PageResult[]): string {
  const summary = {
    worstCls: worstScore(pages),
    worstClsWithout: worstScoreWithout(pages),
    findings: siteFindings(pages),
    pages,
  }
  const withoutPictures = (key: string, value: unknown): unknown =>
    key === 'pictures' ? undefined : value
  return JSON.stringify(summary, withoutPictures, 2)
}

export async function audit(targets: string[], flags: Flags): Promise<number> {
  const maxCls = flags.maxCls === undefined ? undefined : numberFlag('--max-cls', flags.maxCls, 0)
  const maxPages = numberFlag('--max-pages', flags.maxPages, 1)
  const report = flags.report?.toString()
  if (report && isFolder(report)) {
    throw new UsageError(`--report takes a file, and ${report} is a folder.`)
  }
  const base = posix.join('/', String(flags.base), '/')
  const waitFor = flags.waitFor === undefined ? undefined : String(flags.waitFor)
  const windows = windowsFrom(listFlag(flags.window))
  const comparison = { compare: flags.compare, suffix: String(flags.suffix) }
  const settings = { withPictures: report !== undefined, waitFor, windows, ...comparison }

  const closers: (() => unknown)[] = []
  try {
    const visits: Visit[] = []
    for (const target of targets) visits.push(...(await visitsFor(String(target), base, closers)))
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
      pages.push(await auditPage(visit, { ...settings, browser }))
    }

    console.log(flags.json ? jsonReport(pages) : textReport(pages, windows, maxCls))
    if (report) {
      mkdirSync(dirname(report), { recursive: true })
      writeFileSync(report, htmlReport(pages))
      console.error(`Wrote ${printable(report)}`)
    }
    return exitCodeFor(pages, maxCls)
  } finally {
    for (const close of closers) await close()
  }
}
