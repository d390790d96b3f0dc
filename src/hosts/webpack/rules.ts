import type { RuleSetRule, RuleSetUseItem } from 'webpack'

type Use = RuleSetRule['use']
type Item = Exclude<RuleSetUseItem, string | ((...args: never[]) => unknown)> & { loader: string }

export interface LoaderPlan {
  /** Our loader, with its query. */
  loader: string
  /** Without real content hashes, an edit to an extracted file would leave its name stale. */
  evenIfExtracted: boolean
}

const CSS_LOADER = /(?:^|[\\/])css-loader(?:[\\/?]|$)/
const EXTRACTING_LOADER = /mini-css-extract-plugin|css-?extract/i

function asItem(entry: unknown): Partial<Item> {
  return typeof entry === 'string'
    ? { loader: entry }
    : typeof entry === 'object' && entry
      ? entry
      : {}
}

/** css-loader counts the loaders after it to decide which of them an `@import` goes through. */
function countingOneMore({ loader, options, ...rest }: Item): Item {
  // It names the old options.
  delete rest.ident
  const [path, query] = loader.split(/\?(.*)/s)
  const given = options ?? query ?? {}
  if (typeof given === 'string' && !given.startsWith('{')) {
    const count = Number(/importLoaders=(\d+)/.exec(given)?.[1] ?? 0)
    return {
      ...rest,
      loader: path,
      options: [
        ...given.split('&').filter(pair => pair && !pair.startsWith('importLoaders=')),
        `importLoaders=${count + 1}`,
      ].join('&'),
    }
  }
  const parsed = (typeof given === 'string' ? JSON.parse(given) : given) as {
    importLoaders?: number | string | boolean
  }
  return {
    ...rest,
    loader: path,
    options: { ...parsed, importLoaders: Number(parsed.importLoaders ?? 0) + 1 },
  }
}

function extendChain(chain: unknown[], rule: RuleSetRule, plan: LoaderPlan): unknown[] | undefined {
  const items = chain.map(asItem)
  const has = (pattern: RegExp): boolean => items.some(item => pattern.test(item.loader ?? ''))
  if (has(/next-font-loader/) || items.some(item => item.loader === plan.loader)) return undefined
  if (rule.type?.startsWith('css'))
    return plan.evenIfExtracted ? [plan.loader, ...chain] : undefined

  const at = items.findIndex(item => CSS_LOADER.test(item.loader ?? ''))
  if (at < 0 || (has(EXTRACTING_LOADER) && !plan.evenIfExtracted)) return undefined
  const namesOnly = (items[at].options as { modules?: { exportOnlyLocals?: boolean } } | undefined)
    ?.modules?.exportOnlyLocals
  return namesOnly
    ? undefined
    : chain.toSpliced(at, 1, countingOneMore(items[at] as Item), plan.loader)
}

/** Puts our loader just before css-loader, where the CSS is compiled. The rules are copied, since configs share them. */
export function addLoader<Rule>(rules: Rule[], plan: LoaderPlan, onAdded: () => void): Rule[] {
  return rules.map(entry => {
    if (typeof entry !== 'object' || !entry) return entry
    const rule: RuleSetRule = { ...entry }
    if (rule.oneOf) rule.oneOf = addLoader(rule.oneOf, plan, onAdded)
    if (rule.rules) rule.rules = addLoader(rule.rules, plan, onAdded)
    const { use, loader, options } = rule
    const extend = (chain: unknown): Use => {
      const extended = extendChain([chain ?? []].flat(), rule, plan)
      if (extended) onAdded()
      return extended as Use
    }
    if (typeof use === 'function')
      return { ...rule, use: (data: never) => extend(use(data)) ?? use(data) } as Rule
    const extended = extend(loader ? { loader, options } : use)
    if (!extended) return rule as Rule
    delete rule.loader
    delete rule.options
    return { ...rule, use: extended } as Rule
  })
}
