// What `optimize` must know of a font file. It is cached, so that a warm build opens no font.
import type { Range } from '../common/ranges.ts'
import type { Cache } from '../io/cache.ts'
import type { FontFile } from '../metrics/font-file.ts'
import { intersect, PRIVATE_USE, sizeOf, subtract } from '../common/ranges.ts'
import { keyFor } from '../io/cache.ts'

export interface FontFacts {
  /** `symbols` are maths, emoji and the like, whose text is not known from the site's files. */
  kind: 'text' | 'icons' | 'symbols'
  characters: Range[]
  /** For an icon font with ligatures: the characters of its names, and the names. */
  spelling?: { letters: string[][]; names: string[] }
  /** Why no other file may be made from it. */
  whyNotCopied?: string
  whyNotCut?: string
}

export const OF_SYMBOLS = 'it is a font of symbols'

const LATIN_1: Range[] = [[0, 0xff]]

async function factsOf(font: FontFile): Promise<FontFacts> {
  const [{ hasColour, isIconFont }, { forbidsCopies, hasAdobeTerms }, { readIconNames }] =
    await Promise.all([
      import('../metrics/classify.ts'),
      import('../metrics/embedding.ts'),
      import('../metrics/icon-names.ts'),
    ])
  const { characters } = font
  const isText = !isIconFont(font)
  const names = isText ? undefined : readIconNames(font, font.instance(), characters)
  const privateUse = sizeOf(intersect(characters, PRIVATE_USE))
  const isIcons = Boolean(names) || privateUse > sizeOf(subtract(characters, LATIN_1)) / 2
  const facts: FontFacts = { characters, kind: isText ? 'text' : isIcons ? 'icons' : 'symbols' }

  if (names) facts.spelling = { letters: names.letters, names: [...names.all] }
  if (forbidsCopies(font)) facts.whyNotCopied = 'its embedding flags forbid it'
  if (hasAdobeTerms(font)) facts.whyNotCopied = 'Adobe licenses it for its own hosting only'
  if (hasColour(font)) facts.whyNotCut = 'it is a colour font'
  if (font.symbolic) facts.whyNotCut = OF_SYMBOLS
  return facts
}

/** `hash` is the digest of the bytes. Throws a Problem if they are no sound font. */
export async function readFacts(bytes: Uint8Array, hash: string, cache: Cache): Promise<FontFacts> {
  const key = keyFor('facts', hash)
  const kept = cache.read(key)
  if (kept) return JSON.parse(String(kept.bytes))
  const { openFont } = await import('../metrics/font-file.ts')
  const { asDamage } = await import('../metrics/sfnt/container.ts')
  const facts = await factsOf(await openFont(bytes)).catch(error => Promise.reject(asDamage(error)))
  cache.write(key, Buffer.from(JSON.stringify(facts)))
  return facts
}
