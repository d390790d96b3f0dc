import type { Browser } from 'playwright-core'
import type { PageResult } from './results.ts'
import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs'
import { dirname, posix, relative, sep } from 'node:path'
import { printable } from '../../common/warning.ts'
import { messageOf, Problem } from '../../common/problem.ts'
import { isFile, listFiles } from '../../sources/files.ts'
import { EXIT, UsageError } from '../exit.ts'
import { launchBrowser } from './browser.ts'
import { isPageFile, serveFolder } from './folder-server.ts'
import { htmlReport } from './html-report.ts'
import { measurePage, VIEWPORTS } from './measure-page.ts'
import { distinctFindings, worstScore } from './results.ts'
import { textReport } from './text-report.ts'
import type { Outcome, VisitSettings } from './measure-page.ts'

interface Flags {
  maxCls?: unknown
  maxPages: unknown
  json?: boolean
  report?: string
  base: string
  browser?: string
  waitFor?: unknown
}

interface Visit {
  page: string
  url: string
}

function numberFlag(name: string, value: unknown, least: number): number {
  if (typeof value !== 'number' || !(value >= least))
    throw new UsageError(`${name} takes a number, ${least} or more, not "${value}".`)
  return value
}

async function visitsFor(target: string, base: string, closers: (() => void)[]): Promise<Visit[]> {
  if (/^https?:\/\//i.test(target) && URL.canParse(target)) return [{ page: target, url: target }]
  if (!existsSync(target))
    throw new UsageError(
      `There is no folder ${target}. Build the site first, or give a URL that begins with http.`,
    )
  const folder = isFile(target) ? dirname(target) : target
  const files = (
    isFile(target) ? [target] : listFiles(folder, (_, name) => !/^\.|^node_modules$/.test(name))
  ).filter(isPageFile)
  if (files.length === 0)
    throw new UsageError(
      `There are no HTML pages in ${target}. For a site that needs a server, start it and ` +
        `give its URL.`,
    )
  const server = await serveFolder(folder, base)
  closers.push(server.close)
  return files.map(file => {
    const segments = relative(folder, file)
      .replace(/(?<=^|[\\/])index\.html$/, '')
      .split(sep)
    return {
      page: base + segments.join('/'),
      url: server.url + segments.map(encodeURIComponent).join('/'),
    }
  })
}

async function auditPage(
  browser: Browser,
  { page, url }: Visit,
  settings: VisitSettings,
): Promise<PageResult> {
  const outcomes: Outcome[] = []
  let error: string | undefined
  try {
    for (const size of VIEWPORTS) outcomes.push(await measurePage(browser, url, size, settings))
  } catch (thrown) {
    const [firstLine] = messageOf(thrown).split('\n')
    error = firstLine.replace(/^[\w.]+: /, '')
  }
  const measurements = outcomes.map(({ measurement }) => measurement)
  const cause = error ?? outcomes.find(outcome => outcome.cause)?.cause
  if (cause) return { page, status: 'not-measured', cause, measurements, error }
  const hasWebFonts = outcomes.some(outcome => outcome.hasWebFonts)
  return { page, status: hasWebFonts ? 'measured' : 'no-web-fonts', measurements }
}

async function visitAll(
  browser: Browser,
  visits: Visit[],
  settings: VisitSettings,
): Promise<PageResult[]> {
  const pages: PageResult[] = []
  for (const [index, visit] of visits.entries()) {
    console.error(`[${index + 1}/${visits.length}] ${printable(visit.page)}`)
    pages.push(await auditPage(browser, visit, settings))
  }
  return pages
}

function exitCodeFor(pages: PageResult[], maxCls: number | undefined): number {
  if (pages.some(page => page.error)) return EXIT.wrongUse
  if (maxCls === undefined) return EXIT.fine
  if (pages.some(page => page.status === 'not-measured')) return EXIT.wrongUse
  return worstScore(pages) > maxCls ? EXIT.failed : EXIT.fine
}

export async function audit(targets: string[], flags: Flags): Promise<number> {
  const maxCls = flags.maxCls === undefined ? undefined : numberFlag('--max-cls', flags.maxCls, 0)
  const maxPages = numberFlag('--max-pages', flags.maxPages, 1)
  const report = flags.report === undefined ? undefined : String(flags.report)
  if (report && statSync(report, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`--report takes a file, and ${report} is a folder.`)
  const closers: (() => unknown)[] = []
  try {
    const visits: Visit[] = []
    for (const target of targets)
      visits.push(
        ...(await visitsFor(String(target), posix.join('/', String(flags.base), '/'), closers)),
      )
    if (visits.length > maxPages)
      console.error(
        `Visiting ${maxPages} of ${visits.length} pages. Raise --max-pages for the rest.`,
      )
    const browser = await launchBrowser(flags.browser).catch((error: unknown) => {
      throw error instanceof Problem ? new UsageError(`${error.message}. ${error.remedy}`) : error
    })
    closers.push(() => browser.close())
    const waitFor = flags.waitFor === undefined ? undefined : String(flags.waitFor)
    const settings = { withPictures: report !== undefined, waitFor }
    const pages = await visitAll(browser, visits.slice(0, maxPages), settings)

    const summary = { worstCls: worstScore(pages), findings: distinctFindings(pages), pages }
    console.log(
      flags.json
        ? JSON.stringify(
            summary,
            (key, value: unknown) => (key === 'pictures' ? undefined : value),
            2,
          )
        : textReport(pages, maxCls),
    )
    if (report) {
      mkdirSync(dirname(report), { recursive: true })
      writeFileSync(report, htmlReport(pages))
    }
    return exitCodeFor(pages, maxCls)
  } finally {
    for (const close of closers) await close()
  }
}
