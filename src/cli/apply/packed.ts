// A file that a site has only in compressed form goes by its plain name, like any other file.
import type { BuiltSite, Obstacle, Reader } from './site.ts'
import { extname } from 'node:path'
import { groupBy } from '../../common/collections.ts'
import { MAX_SEARCHED_BYTES } from '../../common/limits.ts'
import { messageOf, Problem } from '../../common/problem.ts'
import { COMPRESSIONS } from '../../io/compression.ts'

// Pages, stylesheets, and what may hold their hashes. An archive or a data dump is none of those.
const PACKED_TEXT = /\.(?:x?html?|css|[cm]?js|json|map|webmanifest)\.(?:gz|br|zst)$/i
const SIGNATURES: Record<string, string> = { '1f8b': '.gz', '28b5': '.zst' }

export function unpack(name: string, read: Reader): Buffer {
  const compression = COMPRESSIONS[extname(name)]
  if (!compression) {
    const cause = `this version of Node cannot read ${name}, which may hold a stylesheet's hash`
    throw new Problem(cause, 'Use Node 22.15 or later, or compress the site after `apply`.')
  }
  return compression.unpack(read(name), { maxOutputLength: MAX_SEARCHED_BYTES })
}

/** The content of a file that is compressed under a name that does not say what it holds. */
export function unpackAny(name: string, bytes: Buffer): Buffer | undefined {
  const bySignature = SIGNATURES[bytes.toString('hex', 0, 2)]
  const compression = COMPRESSIONS[bySignature ?? extname(name).toLowerCase()]
  try {
    return compression?.unpack(bytes, { maxOutputLength: MAX_SEARCHED_BYTES })
  } catch {
    return undefined
  }
}

export function packingObstacle(cause: string): Obstacle {
  return { code: 'file-not-edited', cause, remedy: 'Compress the site after `apply`.' }
}

export function addPackedFiles({ files, passedOver, read }: BuiltSite): void {
  const packed = [...files.keys()].filter(
    name => PACKED_TEXT.test(name) && extname(name) in COMPRESSIONS,
  )
  for (const [name, copies] of groupBy(packed, copy => copy.slice(0, -extname(copy).length))) {
    if (files.has(name)) continue
    const contents: Buffer[] = []
    // A copy that this Node cannot read stops the run only if there is no other.
    const known = copies.filter(copy => COMPRESSIONS[extname(copy)])
    for (const copy of known.length > 0 ? known : copies) {
      try {
        const content = unpack(copy, read)
        const entry = { ...files.get(copy)!, name, size: content.length, packedAs: copy }
        if (contents.push(content) === 1) files.set(name, entry)
      } catch (error) {
        if (error instanceof Problem) throw error
        passedOver.set(name, packingObstacle(`${copy} cannot be unpacked (${messageOf(error)})`))
      }
    }
    if (contents.some(content => !content.equals(contents[0]))) {
      passedOver.set(name, packingObstacle(`${copies.join(' and ')} differ in content`))
    }
  }
}
