// What a text can be used as, and how the keys of a style object decide that.

/** What it takes to be sure that a value is a stack, where a bare name could be a theme's token. */
export type Proof = 'nothing' | 'quotes' | 'list'

export interface ValueRole {
  kind: 'value'
  /** `font-family`, `font` or a custom property. */
  property: string
  needs: Proof
}

/** A sheet holds rules. Declarations are the inside of a rule, or of a `style` attribute. */
export type Role = ValueRole | { kind: 'declarations' | 'sheet' | 'markup' }

/** A step into what a function returns. */
export const RESULT: unique symbol = Symbol('result')
/** A step into a list that is joined with commas. */
export const JOINED: unique symbol = Symbol('joined')
export const ANY_KEY = '[computed]'
export const ANY_ITEM = -1

/** The keys and indexes that lead from a value to a text inside it. */
export type Path = (string | number | typeof RESULT | typeof JOINED)[]

// Under these keys, a font's name declares it or picks a variant.
const NOT_A_RULE = /^@font-|^(?:props|defaultProps|defaultVariants|compoundVariants)$/i
const BREAKPOINT = /^(?:base|xs|sm|md|lg|\d?xl)$/

export function keysOf(path: Path): string[] {
  return path.filter(step => typeof step === 'string')
}

export function roleOfProperty(key: string | undefined, needs: Proof): ValueRole | undefined {
  if (key?.startsWith('--')) return { kind: 'value', property: key, needs }
  if (!key || !/^font(?:-?family)?$/i.test(key)) return undefined
  return { kind: 'value', property: key.length > 'font'.length ? 'font-family' : 'font', needs }
}

/** An item of a joined list is a family, which nobody looks up in a theme. */
export function alongPath(role: Role | undefined, path: Path): Role | undefined {
  if (!path.includes(JOINED)) return role
  const isStack = role?.kind === 'value' && role.property === 'font-family'
  return isStack ? { ...role, needs: 'nothing' } : undefined
}

/** In an element's own style: a string of declarations, or a flat object. */
export function roleInStyle(path: Path): Role | undefined {
  const keys = keysOf(path)
  if (keys.length > 1) return undefined
  return keys.length === 0 ? { kind: 'declarations' } : roleOfProperty(keys[0], 'nothing')
}

/** In a CSS library's object, whose keys are selectors and then a property. */
export function roleInRules(path: Path, needs: Proof): Role | undefined {
  const keys = keysOf(path)
  if (keys.length === 0) return { kind: 'declarations' }
  if (keys.some(key => NOT_A_RULE.test(key))) return undefined
  return roleOfProperty(keys.at(BREAKPOINT.test(keys.at(-1)!) ? -2 : -1), needs)
}
