// Puts our loader just before css-loader, where the CSS is compiled.
import type { RuleSetRule, RuleSetUseItem } from 'webpack'

type Use = RuleSetRule['use']
type Item = Exclude<RuleSetUseItem, string | ((...args: never[]) => unknown)> & { loader: string }

export interface LoaderItem {
  loader: string
  ident: string
  options: object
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

/** css-loader counts the loaders after it to decide which of them an `@import` goes through. */
function countingOneMore({ loader, options, ...rest }: Item): Item {
  // webpack would look the old options up by this name.
  delete rest.ident
  const [path, query] = loader.split(/\?(.*)/s)
  const given = options ?? query ?? {}
  if (typeof given === 'string' && !given.startsWith('{')) {
    const count = Number(/importLoaders=(\d+)/.exec(given)?.[1] ?? 0)
    const others = given.split('&').filter(pair => pair && !pair.startsWith('importLoaders='))
    return { ...rest, loader: path, options: [...others, `importLoaders=${count + 1}`].join('&') }
  }
  const parsed = (typeof given === 'string' ? JSON.parse(given) : given) as CssLoaderOptions
  const importLoaders = Number(parsed.importLoaders ?? 0) + 1
  return { ...rest, loader: path, options: { ...parsed, importLoaders } }
}

/** Gives nothing for a chain that is to stay as it is. */
function extendChain(use: unknown, ours: LoaderItem): Use | undefined {
  const chain = [use ?? []].flat()
  const items = chain.map(asItem)
  const has = (pattern: RegExp): boolean => items.some(item => pattern.test(item.loader ?? ''))
  const at = items.findIndex(item => CSS_LOADER.test(item.loader ?? ''))
  if (at < 0 || has(/next-font-loader/) || items.some(item => item.ident === ours.ident)) {
    return undefined
  }

  const { modules } = (items[at].options ?? {}) as CssLoaderOptions
  if (modules?.exportOnlyLocals || has(EXTRACTING_LOADER)) return undefined
  return chain.toSpliced(at, 1, countingOneMore(items[at] as Item), ours) as Use
}

function extendRule(original: RuleSetRule, ours: LoaderItem, inExports: boolean): RuleSetRule {
  const rule = { ...original }
  if (rule.oneOf) rule.oneOf = addLoader(rule.oneOf, ours, inExports)
  if (rule.rules) rule.rules = addLoader(rule.rules, ours, inExports)
  const { use, loader, options, ...rest } = rule
  if (typeof use === 'function') {
    return { ...rule, use: ((data: never) => extendChain(use(data), ours) ?? use(data)) as Use }
  }
  const chain = loader ? { loader, options } : use
  const { exportType = 'link' } = (rule.parser ?? {}) as { exportType?: string }
  const isExported = inExports && exportType !== 'link'
  const extended = isExported ? ([ours, chain ?? []].flat() as Use) : extendChain(chain, ours)
  return extended ? { ...rest, use: extended } : rule
}

/**
 * The rules are copied, since configs share them. With `inExports`, the loader also goes into each
 * rule that has the bundler's own CSS exported to a script.
 */
export function addLoader<Rule>(rules: Rule[], ours: LoaderItem, inExports: boolean): Rule[] {
  return rules.map(rule =>
    typeof rule === 'object' && rule ? (extendRule(rule, ours, inExports) as Rule) : rule,
  )
}

export function usesThreads(all: unknown[]): boolean {
  return all.some(rule => {
    const { use, oneOf = [], rules = [] } = (rule || {}) as RuleSetRule
    const chain = [use ?? []].flat().map(asItem)
    const hasThreads = chain.some(({ loader = '' }) => loader.includes('thread-loader'))
    return hasThreads || usesThreads([...oneOf, ...rules])
  })
}
