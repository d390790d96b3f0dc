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
import type { NamedText } from './site-text.ts'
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
}

function record(outcomes: FaceOutcome[], { faces, hosts }: Ledger): void {
  for (const outcome of outcomes) {
    const { face, steps, before } = outcome
    const key = [familyKey(face.family), styleKey(face), face.characters, before?.hash].join(' ')
    if (steps.length >= (faces.get(key)?.steps.length ?? 0)) faces.set(key, outcome)
    const urls = steps.includes('self-hosted') ? face.urls.filter(mayBeSelfHosted) : []
    for (const url of urls) hosts.add(new URL(withScheme(url)).host)
  }
}

export function createOptimizer(
  context: Context,
  texts: () => Iterable<NamedText>,
  ledger: Ledger,
): Optimizer {
  const { options, cache } = context
  const settings = optimizeSettings(options.optimize || true)
  const siteText = once(() => readSiteText(settings.cut ? texts : () => []))
  const shared = {
    options,
    findFont: createFontFinder(context),
    files: createFileMaker(cache),
    assets: new Map(),
  }
  const contents = new WeakMap<Stylesheet, Content[]>()
  // `apply` plans its pages in batches, each with all the stylesheets.
  const byUsage = new Map<string, SiteOptimizer>()

  function optimizerFor(usage: ReturnType<typeof usageOf>): SiteOptimizer {
    const rewrites = new WeakMap<Stylesheet, Map<string, Promise<Rewrite>>>()
    const hosted = new Map<string, Promise<HostedSheet | undefined>>()
    const keyOf = ({ selfHost, convert, cut, swap }: Steps): string =>
      [selfHost, convert, cut, swap].join()

    async function rewrite(
      sheet: Stylesheet,
      origin: SheetOrigin,
      steps?: Steps,
    ): Promise<Rewrite> {
      const result = await rewriteFaces(sheet, origin, {
        ...shared,
        usage,
        steps: steps ?? NO_STEPS,
      })
      if (steps) record(result.outcomes, ledger)
      return result
    }

    async function host(url: string, steps: Steps): Promise<HostedSheet | undefined> {
      const result = await hostStylesheet(url, {
        ...context,
        rewrite: (sheet, file) => rewriteFaces(sheet, { file }, { ...shared, usage, steps }),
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

  return {
    settings,
    forSite(sheets) {
      const all = sheets.flatMap(sheet => remember(contents, sheet, () => readContents(sheet.css)))
      const usage = usageOf(siteText(), all, settings)
      return remember(byUsage, usage.key, () => optimizerFor(usage))
    },
  }
}
