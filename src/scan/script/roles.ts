// Finds everything that a text is used as. One use that is not surely CSS makes it data.
import type { Holder } from './flow.ts'
import type { Role } from './places/role.ts'
import type { Reading } from './reading.ts'
import type { Script } from './syntax/script.ts'
import type { Text } from './syntax/texts.ts'
import type { Node } from './syntax/tree.ts'
import { remember } from '../../common/collections.ts'
import { nextHolders } from './flow.ts'
import { placeFinder } from './places/index.ts'
import { RESULT, roleInRules } from './places/role.ts'
import { readAs } from './reading.ts'

// Functions that call each other would be followed for ever.
const MOST_STEPS = 5000
const LONGEST_PATH = 24

/** Gives a function from a text to its roles. Data has none. */
export function roleFinder(script: Script, texts: Text[]): (text: Text) => Role[] {
  const roleAt = placeFinder(script)
  const known = new Map<Text, Role[]>()
  const readings = new Map<Text, Reading[]>()
  const holes = new Map<Node, { outer: Text; start: number }>()
  for (const outer of texts) {
    for (const { hole, start } of outer.pieces) if (hole) holes.set(hole, { outer, start })
  }

  /** What fills a hole is what the text around the hole makes it. */
  function rolesInHole({ node, path }: Holder): Role[] {
    const { outer, start } = holes.get(node)!
    const outerRoles = rolesOf(outer)
    if (outerRoles.length === 0) return []
    const read = (): Reading[] => outerRoles.map(role => readAs(outer.value, role))
    const roles = remember(readings, outer, read).map(({ roleOfHole }) => {
      const role = roleOfHole(start)
      if (path.every(step => step === RESULT)) return role
      const takesRules = role?.kind === 'declarations' || role?.kind === 'sheet'
      return takesRules ? roleInRules(path, 'nothing') : undefined
    })
    return roles.every(role => role !== undefined) ? roles : []
  }

  function rolesAt(holder: Holder): Role[] | undefined {
    if (holes.has(holder.node)) return rolesInHole(holder)
    const role = roleAt(holder.node, holder.path)
    return role && [role]
  }

  function follow(text: Text): Role[] {
    const found = new Map<string, Role>()
    const waiting: Holder[] = [{ node: text.node, path: [] }]
    for (let steps = 0; waiting.length > 0; steps++) {
      const holder = waiting.pop()!
      if (steps > MOST_STEPS || holder.path.length > LONGEST_PATH) return []
      const roles = rolesAt(holder)
      const next = roles ? [] : nextHolders(script, holder)
      if (roles?.length === 0 || !next) return []
      for (const role of roles ?? []) found.set(JSON.stringify(role), role)
      for (const later of next) waiting.push(later)
    }
    return [...found.values()]
  }

  function rolesOf(text: Text): Role[] {
    if (!known.has(text)) {
      // A text that ends up inside itself finds this, and is data.
      known.set(text, [])
      known.set(text, follow(text))
    }
    return known.get(text)!
  }

  return rolesOf
}
