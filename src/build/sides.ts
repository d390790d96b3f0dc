// A site with a server is built twice or more. Its builds must edit scripts alike, or hydration
// fails, so each leaves here what the next needs. Frameworks load their config anew for each, which
// is why this belongs to the process and not to a plugin.
import type { Options } from '../options/types.ts'
import type { Document } from '../core/documents.ts'
import type { Knowledge } from '../core/knowledge.ts'
import type { BuildFacts } from './facts.ts'
import { processWideMap, remember } from '../common/collections.ts'
import { keyFor } from '../io/cache.ts'

export interface Side {
  isServer: boolean
  knowledge?: Knowledge
  scripts: Document[]
  /** By family key: the spelling that scripts' stacks were edited with, or false. */
  choices: Map<string, string | false>
}

export interface Sides {
  own: Side
  /** The browser's builds for a server's, and the other way round. */
  opposite: () => Side[]
  all: () => Side[]
  warned: Set<string>
}

interface Round {
  sides: Map<string, Side>
  warned: Set<string>
}

const newRound = (): Round => ({ sides: new Map(), warned: new Set() })

export function joinSides({ side, root }: BuildFacts, options: Options): Sides {
  const { name = '', isServer = false } = side ?? {}
  const rounds = side ? processWideMap<Round>('rounds') : new Map<string, Round>()
  const key = side ? keyFor(root, options) : ''
  // When a side comes again, the site is being built again.
  if (rounds.get(key)?.sides.has(name)) rounds.delete(key)
  const { sides, warned } = remember(rounds, key, newRound)

  const own: Side = { isServer, scripts: [], choices: new Map() }
  sides.set(name, own)
  const all = (): Side[] => [...sides.values()]
  return { own, all, opposite: () => all().filter(other => other.isServer !== isServer), warned }
}
