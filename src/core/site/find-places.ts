// Some fonts are declared where no rule can be added: in a script, a template, an option or a file
// that we cannot change. This finds a place for their rules.
import type { Document, Part } from '../documents/document.ts'
import type { Elsewhere } from './elsewhere.ts'
import type { Outline } from './outline.ts'
import type { Place } from './places.ts'
import { groupBy, remember } from '../../common/collections.ts'
import { CSS_MODULE, isInPackage } from '../../common/file-kinds.ts'
import { canHoldRules } from '../documents/document.ts'
import { isOutsideCss } from './outline.ts'
import { startOfHead, topOf } from './places.ts'

export interface PlaceFinder {
  /** In the stylesheets that name the family, or that use one of these custom properties. */
  whereUsed: (key: string, variables: string[]) => Place[]
  /** In stylesheets that load with the site's entry points. */
  atEntries: () => Place[]
  /** Wherever it is used, and so that stacks in scripts and attributes are served too. */
  everywhere: (key: string) => Promise<Place[]>
}

interface Holder {
  document: Document
  part: Part
}

function oneForEachBundle(holders: Holder[]): Place[] {
  const bundles = groupBy(holders, ({ document }) => document.bundle ?? document)
  return [...bundles.values()].map(([{ document, part }]) => topOf(document, part))
}

function isShared({ origin: { file } }: Document): boolean {
  return !isInPackage(file) && !CSS_MODULE.test(file)
}

export function placeFinderFor({ documents, uses }: Outline, elsewhere: Elsewhere): PlaceFinder {
  const byFamily = groupBy(uses, ({ key }) => key)
  const holders = documents.flatMap(({ document, parts }) =>
    parts.filter(part => canHoldRules(document, part)).map(part => ({ document, part })),
  )
  const stylesheets = holders.filter(({ document }) => document.kind === 'css')
  const entries = stylesheets.filter(({ document }) => document.isEntry)
  const pages = documents.filter(({ document }) => document.kind === 'html' && !document.readOnly)

  const found = new Map<string, Promise<Place[]>>()

  function usersOf(key: string, variables: string[] = []): Holder[] {
    const naming = new Set(byFamily.get(key)?.map(({ inCss }) => inCss?.part))
    const patterns = variables.map(variable => new RegExp(`${variable}(?![\\w-])`))
    const usesVariable = ({ sheet }: Part): boolean => patterns.some(use => use.test(sheet.css))
    return holders.filter(({ part }) => naming.has(part) || usesVariable(part))
  }

  async function everywhere(key: string): Promise<Place[]> {
    const users = usersOf(key)
    const hasOthers = elsewhere.usedOutsideCss.has(key) || byFamily.get(key)?.some(isOutsideCss)
    if (users.length > 0 && !hasOthers) return oneForEachBundle(users)
    if (entries.length > 0) return oneForEachBundle([...users, ...entries])
    if (pages.length > 0) return Promise.all(pages.map(startOfHead))
    // There is no telling which early stylesheets end up in one file, so few get a copy.
    const lastResort = stylesheets.filter(
      ({ document }) => !document.isEarly || (hasOthers && isShared(document)),
    )
    return oneForEachBundle([...users, ...lastResort])
  }

  return {
    whereUsed: (key, variables) => oneForEachBundle(usersOf(key, variables)),
    atEntries: () => oneForEachBundle(entries),
    everywhere: key => remember(found, key, () => everywhere(key)),
  }
}
