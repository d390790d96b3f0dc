// A file that is edited after it was named needs a new name, and so does each that refers to it.
import type { Insertion } from '../common/insertions.ts'
import { digest } from '../io/cache.ts'

export interface NamedFile {
  name: string
  /** The part of the name that stands for the content. */
  hash?: string
  text: () => string
}

/** From each old hash to a new one of the same length, so that source maps stay right. */
export type Renames = Map<string, string>

const TEXT_FILE = /\.(?:css|[cm]?js|html?|json|map|webmanifest)(?:$|\?)/i
// A shorter one could stand in a file by chance.
const SHORTEST_HASH = 6

export function mayReferToFiles({ name }: { name: string }): boolean {
  return TEXT_FILE.test(name)
}

function hasHash(file: NamedFile): file is NamedFile & { hash: string } {
  return (file.hash?.length ?? 0) >= SHORTEST_HASH
}

/** `edits` has what was inserted into each file, by its name. */
export function planRenames(files: NamedFile[], edits: Map<string, Insertion[]>): Renames {
  const hashed = files.filter(hasHash).filter(mayReferToFiles)
  const edited = hashed.filter(({ name }) => edits.get(name)?.length)
  // For each hash, the edits that reach its file, whether its own or through what it refers to.
  const causes = new Map<string, string[]>()
  for (const file of edited) {
    const cause = digest(file.hash + JSON.stringify(edits.get(file.name)))
    const reached = new Set([file.hash])
    for (const hash of reached) {
      causes.set(hash, [...(causes.get(hash) ?? []), cause])
      for (const other of hashed) if (other.text().includes(hash)) reached.add(other.hash)
    }
  }
  const successor = (hash: string, all: string[]): string => digest(hash + all.sort().join())
  return new Map(
    [...causes].map(([hash, all]) => [hash, successor(hash, all).slice(0, hash.length)]),
  )
}

export function renameEdits(text: string, renames: Renames): Insertion[] {
  if (renames.size === 0) return []
  const hashes = [...renames.keys()].map(hash => hash.replace(/[^\w-]/g, '\\$&'))
  return [...text.matchAll(new RegExp(hashes.join('|'), 'g'))].map(({ 0: hash, index }) => ({
    at: index,
    end: index + hash.length,
    text: renames.get(hash)!,
  }))
}
