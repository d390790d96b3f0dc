// Makes the files that `optimize` serves, through the cache. A warm build loads no font code.
import type { Cache } from '../io/cache.ts'
import type { CutPlan } from './cut-plan.ts'
import type { FoundFont } from './find-font.ts'
import { messageOf } from '../common/problem.ts'
import { keyFor } from '../io/cache.ts'
import { withMetadataOf } from '../metrics/sfnt/woff.ts'
import { formatOf } from '../self-host/source-face.ts'

/** A WOFF2 file, or the reason why there is none. */
export type Made = Uint8Array | string

export interface FileMaker {
  convert: (font: FoundFont) => Promise<Made>
  cut: (font: FoundFont, plan: CutPlan) => Promise<Made>
}

async function convertToPlain({ bytes }: FoundFont): Promise<Made> {
  return (await import('../self-host/cut.ts')).toSfnt(bytes)
}

async function cutToPlain({ bytes, facts }: FoundFont, { kept, names }: CutPlan): Promise<Made> {
  const { cutFont, lostTables } = await import('../self-host/cut.ts')
  const cut = names
    ? await (await import('./cut-names.ts')).cutNames(bytes, facts.spelling!, { kept, names })
    : await cutFont(bytes, { kept, limits: {}, isFaithful: true })
  if (!cut) return 'it spells its icons in an unusual way'
  const lost = lostTables(bytes, cut)
  return lost.length > 0 ? `it would lose its ${lost.join(' and ')} table` : cut
}

async function packed(font: FoundFont, makePlain: () => Promise<Made>): Promise<Made> {
  const { compressFont } = await import('../metrics/sfnt/compress.ts')
  try {
    const plain = await makePlain()
    return typeof plain === 'string' ? plain : withMetadataOf(font.bytes, await compressFont(plain))
  } catch (error) {
    // The site keeps the file that it has, and the report gives this.
    return messageOf(error)
  }
}

export function createFileMaker(cache: Cache): FileMaker {
  const made = new Map<string, Promise<Made>>()
  // One at a time, since each may take a large font several times over in memory.
  let queue: Promise<unknown> = Promise.resolve()

  async function throughCache(key: string, make: () => Promise<Made>): Promise<Made> {
    const kept = cache.read(key)?.bytes
    if (kept) return formatOf(kept) === 'woff2' ? kept : String(kept)
    const result = await (queue = queue.then(make, make))
    cache.write(key, Buffer.from(result as Made))
    return result as Made
  }

  function make(font: FoundFont, what: unknown, makePlain: () => Promise<Made>): Promise<Made> {
    const key = keyFor('optimize', font.hash, what)
    if (!made.has(key)) {
      made.set(
        key,
        throughCache(key, () => packed(font, makePlain)),
      )
    }
    return made.get(key)!
  }

  return {
    convert: font => make(font, 'whole', () => convertToPlain(font)),
    cut: (font, plan) => make(font, [plan.kept, plan.names], () => cutToPlain(font, plan)),
  }
}
