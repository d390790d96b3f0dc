import type { Options } from '../options/types.ts'
import { familyKey } from '../common/faces.ts'

/** Gives nothing when the user's function has no usable name for the family. */
export function overrideNameFor(family: string, options: Options): string | undefined {
  const naming = options.overrideName ?? options.fallbackName
  const name: unknown = naming ? naming(family) : `${family} override`
  const isName = typeof name === 'string' && name.trim() !== ''
  return isName && familyKey(name) !== familyKey(family) ? name : undefined
}

export function isIgnored(family: string, { ignoreFamilies = [] }: Options): boolean {
  return ignoreFamilies.some(name => familyKey(name) === familyKey(family))
}
