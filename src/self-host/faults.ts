// What is amiss with the families of the `fonts` option, given the rest of the site.
import type { Diagnostic, Position } from '../common/diagnostic.ts'
import type { WebFace } from '../common/faces.ts'
import type { DeclaredFamily } from '../families/fit-declared.ts'
import type { ServedFamily } from './serve-family.ts'
import { familyKey, isSlanted, weightOf } from '../common/faces.ts'
import { ALL_CHARACTERS, includes, intersect, overlaps, unite } from '../common/ranges.ts'
import { matchedWeights } from './availability.ts'

export interface Fault extends Pick<Diagnostic, 'code' | 'level' | 'message' | 'family'> {
  position?: Position
}

/** A family that the site declares or links to by itself. */
export interface OtherDeclaration extends Pick<DeclaredFamily, 'family' | 'faces'> {
  position?: Position
}

/** A face of another weight, slant or writing system adds to the family, and is no copy. */
function isCopy(other: WebFace, { assets }: ServedFamily): boolean {
  const isOurs = (url: string): boolean =>
    url.startsWith('data:') || assets.some(({ name }) => url.includes(name.replace(/\.\w+$/, '')))
  if (other.urls.some(isOurs)) return false
  return assets.some(
    ({ face }) =>
      isSlanted(face) === isSlanted(other) &&
      overlaps(weightOf(face), weightOf(other)) &&
      intersect(face.characters ?? ALL_CHARACTERS, other.characters).length > 0,
  )
}

async function facesOf({ name }: ServedFamily, other: OtherDeclaration): Promise<WebFace[]> {
  const found = familyKey(other.family) === familyKey(name) ? await other.faces() : []
  return Array.isArray(found) ? found : []
}

export async function declaredTwice(
  served: ServedFamily,
  others: OtherDeclaration[],
): Promise<Fault[]> {
  const { name } = served
  for (const other of others) {
    const { position } = other
    if (!position || !(await facesOf(served, other)).some(face => isCopy(face, served))) continue
    const message =
      `"${name}" is in \`fonts\` and is also loaded here, so visitors may download it twice. ` +
      'Remove this rule, import or link, or take the family out of `fonts`.'
    return [{ code: 'declared-twice', level: 'warning', message, family: name, position }]
  }
  return []
}

export async function weightsNotServed(
  family: ServedFamily,
  others: OtherDeclaration[],
  used: number[],
): Promise<Fault[]> {
  const { name, assets, offered } = family
  const served = unite(assets.map(({ face }) => weightOf(face)))
  const theirs = await Promise.all(others.map(other => facesOf(family, other)))
  const loaded = unite([...served, ...theirs.flat().map(weightOf)])
  const missing = matchedWeights(used, offered).filter(weight => !includes(loaded, weight))
  if (missing.length === 0) return []
  const all = [...new Set([...served.flat(), ...missing])].sort((a, b) => a - b)
  const message =
    `The CSS uses "${name}" at weight ${missing.join(' and ')}, which \`fonts\` does not serve ` +
    `unless asked, so the nearest is drawn instead. Give it \`weights: [${all.join(', ')}]\`.`
  return [{ code: 'weight-not-served', level: 'advice', message, family: name }]
}
