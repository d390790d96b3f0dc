// The `optimize` option, for one build. It knows stylesheets and fonts, and nothing of documents.
import type { Context } from '../families/context.ts'
import type { OptimizeSettings } from '../options/optimize.ts'
import type { Content } from '../scan/css/content.ts'
import type { Stylesheet } from '../scan/css/stylesheet.ts'
import type { SheetOrigin } from './find-font.ts'
import type { HostedSheet } from './host-stylesheet.ts'
import type { FaceOutcome, Ledger } from './ledger.ts'
import type { Rewrite } from './rewrite-faces.ts'
import type { Steps } from './serve-face.ts'
import type { NamedText, SiteText } from './site-text.ts'
import type { Usage } from './usage.ts'
import { once, remember } from '../common/collections.ts'
import { familyKey, styleKey } from '../common/faces.ts'
import { withScheme } from '../io/locate.ts'
import { optimizeSettings } from '../options/optimize.ts'
import { readContents } from '../scan/css/content.ts'
import { mayBeSelfHosted } from '../scan/css/font-service.ts'
import { createFontFinder } from './find-font.ts'
import { createFileMaker } from './font-files.ts'
import { hostStylesheet } from './host-stylesheet.ts'
import { NO_STEPS, rewriteFaces } from './rewrite-faces.ts'
import { readSiteText } from './site-text.ts'
import { usageOf } from './usage.ts'

export interface SiteOptimizer {
  /** With no `steps`, the stylesheet is only read. */
  rewrite: (sheet: Stylesheet, origin: SheetOrigin, steps?: Steps) => Promise<Rewrite>
  /** See `hostStylesheet`. */
  host: (url: string, steps: Steps) => Promise<HostedSheet | undefined>
}

export interface Optimizer {
  settings: OptimizeSettings
  /** `sheets` are those whose icons and other content the cuts are to hold. */
  forSite: (sheets: Stylesheet[]) => SiteOptimizer
  /** For what must be edited before the site is known, and alike in each of its builds. */
  forSource: () => SiteOptimizer
}

export interface SiteTexts {
  /** What is shipped, as far as the build knows it. */
  ofSite: () => Iterable<NamedText>
  /** The project's own files, with its stylesheets. */
  ofSource: () => Iterable<NamedText>
  /** The pages among them are documents that the build edits, and not a framework's templates. */
  editsPages: boolean
}

const keyOf = ({ selfHost, convert, cut, swap }: Steps): string =>
  [selfHost, convert, cut, swap].join()

function record(outcomes: FaceOutcome[], { faces, hosts }: Ledger): void {
  for (const outcome of outcomes) {
    const { face, steps, before } = outcome
    const key = [familyKey(face.family), styleKey(face), face.characters, before?.hash].join(' ')
    if (steps.length >= (faces.get(key)?.steps.length ?? 0)) faces.set(key, outcome)
    const urls = steps.includes('self-hosted') ? face.urls.filter(mayBeSelfHosted) : []
    for (const url of urls) hosts.add(new URL(withScheme(url)).host)
  }
}

export function createOptimizer(context: Context, texts: SiteTexts, ledger: Ledger): Optimizer {
  const { options, cache } = context
  const settings = optimizeSettings(options.optimize || true)
  const [inSite, inSource] = [texts.ofSite, texts.ofSource].map(each =>
    once(() => readSiteText(each)),
  )
  const files = createFileMaker(cache)
  const shared = { options, files, findFont: createFontFinder(context), assets: new Map() }
  const contents = new WeakMap<Stylesheet, Content[]>()
  const contentsOf = (sheet: Stylesheet): Content[] =>
    remember(contents, sheet, () => readContents(sheet.css))
  // `apply` plans its pages in batches, each with all the stylesheets.
  const byUsage = new Map<string, SiteOptimizer>()

  /** `usageWith` adds a stylesheet that the site's own do not include. */
  function optimizerFor(usageWith: (sheet: Stylesheet) => Usage, usage?: Usage): SiteOptimizer {
    const rewrites = new WeakMap<Stylesheet, Map<string, Promise<Rewrite>>>()
    const hosted = new Map<string, Promise<HostedSheet | undefined>>()

    async function rewrite(
      sheet: Stylesheet,
      origin: SheetOrigin,
      steps?: Steps,
    ): Promise<Rewrite> {
      const how = { usage: usage ?? usageWith(sheet), steps: steps ?? NO_STEPS }
      const result = await rewriteFaces(sheet, origin, { ...shared, ...how })
      if (steps) record(result.outcomes, ledger)
      return result
    }

    async function host(url: string, steps: Steps): Promise<HostedSheet | undefined> {
      const result = await hostStylesheet(url, {
        ...context,
        rewrite: (sheet, file) =>
          rewriteFaces(sheet, { file }, { ...shared, usage: usageWith(sheet), steps }),
      })
      if (!result) return undefined
      record(result.outcomes, ledger)
      ledger.hosted.add(url)
      for (const each of result.urls) ledger.hosts.add(new URL(each).host)
      return result
    }

    return {
      rewrite(sheet, origin, steps) {
        const known = remember(rewrites, sheet, () => new Map())
        return remember(known, keyOf(steps ?? NO_STEPS), () => rewrite(sheet, origin, steps))
      },
      host(written, steps) {
        const url = withScheme(written.trim())
        return remember(hosted, `${keyOf(steps)} ${url}`, () => host(url, steps))
      },
    }
  }

  const usageFor = (text: SiteText, all: Content[]): Usage =>
    usageOf(text, all, settings, texts.editsPages)
  return {
    settings,
    forSource: once(() => optimizerFor(sheet => usageFor(inSource(), contentsOf(sheet)))),
    forSite(sheets) {
      const all = sheets.flatMap(contentsOf)
      const usage = usageFor(inSite(), all)
      const usageWith = (sheet: Stylesheet): Usage =>
        usageFor(inSite(), [...all, ...contentsOf(sheet)])
      return remember(byUsage, usage.key, () => optimizerFor(usageWith, usage))
    },
  }
}
