// Some fonts are declared where no rule can be added: in a script, a template, an option or a file
// that the host cannot change. This finds their rules a home.
import type { Mention } from '../scan/css/mentions.ts'
import type { Part, ReadDocument } from './documents.ts'
import type { Slot } from './slots.ts'
import { groupBy } from '../common/collections.ts'
import { readPage } from '../scan/html/page.ts'
import { canHoldRules } from './documents.ts'
import { topOf } from './slots.ts'

export interface PartMention extends Mention {
  part: Part
}

export interface Homes {
  /** In the stylesheets that name the family, or that use one of these custom properties. */
  whereUsed: (key: string, variables?: string[]) => Slot[]
  /** In stylesheets that load with the site's entry points. */
  atEntries: () => Slot[]
  /** Wherever it is used, and so that stacks in scripts and attributes are served too. */
  everywhere: (key: string) => Promise<Slot[]>
}

function oneForEachBundle(parts: Part[]): Slot[] {
  const bundles = groupBy(parts, ({ document }) => document.bundle ?? document)
  return [...bundles.values()].map(([first]) => topOf(first))
}

export async function headOf({ document, page }: ReadDocument): Promise<Slot> {
  const { resourcesStart, nonce } = page ?? (await readPage(document.text))
  return { document, at: resourcesStart, isInMarkup: true, nonce }
}

export function findHomes(documents: ReadDocument[], mentions: PartMention[]): Homes {
  const byFamily = groupBy(mentions, ({ key }) => key)
  const holders = documents.flatMap(({ parts }) => parts).filter(canHoldRules)
  const stylesheets = holders.filter(({ document }) => document.kind === 'css')
  const entries = stylesheets.filter(({ document }) => document.isEntry)
  const pages = documents.filter(({ document }) => document.kind === 'html' && !document.readOnly)

  function usersOf(key: string, variables: string[] = []): Part[] {
    const naming = new Set(byFamily.get(key)?.map(({ part }) => part))
    const patterns = variables.map(variable => new RegExp(`${variable}(?![\\w-])`))
    const usesVariable = ({ sheet }: Part): boolean => patterns.some(use => use.test(sheet.css))
    return holders.filter(part => naming.has(part) || usesVariable(part))
  }

  return {
    whereUsed: (key, variables) => oneForEachBundle(usersOf(key, variables)),
    atEntries: () => oneForEachBundle(entries),

    async everywhere(key) {
      const users = usersOf(key)
      const others = byFamily.get(key)?.filter(({ part }) => !canHoldRules(part)) ?? []
      if (users.length > 0 && others.length === 0) return oneForEachBundle(users)
      if (entries.length > 0) return oneForEachBundle([...users, ...entries])
      if (pages.length > 0) return Promise.all(pages.map(headOf))
      return oneForEachBundle([...users, ...stylesheets])
    },
  }
}
