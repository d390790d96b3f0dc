// Puts our loader just before css-loader, where the CSS is compiled.
import type { RuleSetRule, RuleSetUseItem } from 'webpack'

type Use = RuleSetRule['use']
type Item = Exclude<RuleSetUseItem, string | ((...args: never[]) => unknown)> & { loader: string }

export interface LoaderPlan {
  /** Our loader, with its query. */
  loader: string
  /** In development, so that a hot update of an extracted file has the edits. */
  evenIfExtracted: boolean
  onAdded: () => void
}

interface CssLoaderOptions {
  importLoaders?: number | string | boolean
  modules?: { exportOnlyLocals?: boolean }
}

const CSS_LOADER = /(?:^|[\\/])css-loader(?:[\\/?]|$)/
const EXTRACTING_LOADER = /mini-css-extract-plugin|css-?extract/i

function asItem(entry: unknown): Partial<Item> {
  if (typeof entry === 'string') return { loader: entry }
  return typeof entry === 'object' && entry ? entry : {}
}

function queryCountingOneMore(query: string): string {
  const count = Number(/importLoaders=(\d+)/.exec(query)?.[1] ?? 0)
  const others = query.split('&').filter(pair => pair && !pair.startsWith('importLoaders='))
  return [...others, `importLoaders=${count + 1}`].join('&')
}

/** css-loader counts the loaders after it to decide which of them an `@import` goes through. */
function countingOneMore({ loader, options, ...rest }: Item): Item {
  // It names the old options.
  delete rest.ident
  const [path, query] = loader.split(/\?(.*)/s)
  const given = options ?? query ?? {}
  if (typeof given === 'string' && !given.startsWith('{')) {
    return { ...rest, loader: path, options: queryCountingOneMore(given) }
  }
  const parsed = (typeof given === 'string' ? JSON.parse(given) : given) as CssLoaderOptions
  const importLoaders = Number(parsed.importLoaders ?? 0) + 1
  return { ...rest, loader: path, options: { ...parsed, importLoaders } }
}

/** Gives nothing for a chain that is to stay as it is. */
function extendChain(use: unknown, plan: LoaderPlan): Use | undefined {
  const chain = [use ?? []].flat()
  const items = chain.map(asItem)
  const has = (pattern: RegExp): boolean => items.some(item => pattern.test(item.loader ?? ''))
  const at = items.findIndex(item => CSS_LOADER.test(item.loader ?? ''))
  if (at < 0 || has(/next-font-loader/) || items.some(item => item.loader === plan.loader)) {
    return undefined
  }

  const givesNamesOnly = (items[at].options as CssLoaderOptions | undefined)?.modules
    ?.exportOnlyLocals
  if (givesNamesOnly || (has(EXTRACTING_LOADER) && !plan.evenIfExtracted)) return undefined
  plan.onAdded()
  return chain.toSpliced(at, 1, countingOneMore(items[at] as Item), plan.loader) as Use
}

function extendRule(original: RuleSetRule, plan: LoaderPlan): RuleSetRule {
  const rule = { ...original }
  if (rule.oneOf) rule.oneOf = addLoader(rule.oneOf, plan)
  if (rule.rules) rule.rules = addLoader(rule.rules, plan)
  const { use, loader, options, ...rest } = rule
  if (typeof use === 'function') {
    return { ...rule, use: ((data: never) => extendChain(use(data), plan) ?? use(data)) as Use }
  }
  const extended = extendChain(loader ? { loader, options } : use, plan)
  return extended ? { ...rest, use: extended } : rule
}

/** The rules are copied, since configs share them. */
export function addLoader<Rule>(rules: Rule[], plan: LoaderPlan): Rule[] {
  return rules.map(rule =>
    typeof rule === 'object' && rule ? (extendRule(rule, plan) as Rule) : rule,
  )
}
