import type { FontDeclaration } from '../options/font-types.ts'
import type { Context } from '../families/context.ts'
import type { Spent } from '../families/copy-budget.ts'
import type { ServedFamily } from './serve-family.ts'
import { groupBy, once, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { Problem } from '../common/problem.ts'
import { printable } from '../common/diagnostic.ts'
import { candidatesFor } from './auto-fonts.ts'
import { NotOffered } from './provider-session.ts'
import { servedName, serveFamily } from './serve-family.ts'

export interface Delivery {
  /** The families of the `fonts` option. Rejects if one cannot be had. */
  declared: () => Promise<ServedFamily[]>
  /** Looks for a family where `autoFonts` says. */
  find: (family: string) => Promise<ServedFamily | undefined>
  /** What these families have taken of the exact fit's budget. */
  spent: Spent
}

function undeliverable(family: string, error: unknown): unknown {
  if (!(error instanceof Problem)) return error
  const message = `Cannot deliver "${family}": ${error.message}. ${error.remedy}`
  return new Error(printable(`[steadyfont] ${message}`))
}

export function createDelivery(context: Context, timeoutMs?: number): Delivery {
  const { options, project, cache, clock } = context
  const { root } = project
  const spent: Spent = new Map()
  const found = new Map<string, Promise<ServedFamily | undefined>>()

  function serve(entries: FontDeclaration[], remembersMisses?: boolean): Promise<ServedFamily> {
    const delivery = { root, cache, clock, timeoutMs, remembersMisses, files: new Set<string>() }
    return serveFamily(entries, context, delivery, spent)
  }

  async function serveDeclared(entries: FontDeclaration[]): Promise<ServedFamily> {
    try {
      return await serve(entries)
    } catch (error) {
      throw undeliverable(entries[0].family, error)
    }
  }

  async function find(family: string): Promise<ServedFamily | undefined> {
    const places = typeof options.autoFonts === 'object' ? options.autoFonts : {}
    for (const candidate of await candidatesFor(family, places, root)) {
      try {
        return await serve([candidate], true)
      } catch (error) {
        if (!(error instanceof NotOffered)) throw undeliverable(family, error)
      }
    }
  }

  const families = groupBy(options.fonts ?? [], font => familyKey(servedName(font)))
  async function serveAll(): Promise<ServedFamily[]> {
    if (options.fit !== 'exact') return Promise.all([...families.values()].map(serveDeclared))
    // They share a budget, which must go the same way on every build.
    const served: ServedFamily[] = []
    for (const entries of families.values()) served.push(await serveDeclared(entries))
    return served
  }

  return {
    spent,
    declared: once(serveAll),
    find: family => remember(found, familyKey(family), () => find(family)),
  }
}
