// What a downloaded font holds, and how small it could be.
import type { Range } from '../../../common/ranges.ts'
import type { FontFile } from '../../../metrics/font-file.ts'
import type { IconNames } from '../../../metrics/icon-names.ts'
import { once, remember } from '../../../common/collections.ts'
import { intersect, PRIVATE_USE, rangesOf, sizeOf } from '../../../common/ranges.ts'
import { digest } from '../../../io/cache.ts'
import { hasColour } from '../../../metrics/classify.ts'
import { forbidsCopies, hasAdobeTerms } from '../../../metrics/embedding.ts'
import { openFont } from '../../../metrics/font-file.ts'
import { readIconNames } from '../../../metrics/icon-names.ts'
import { compressFont } from '../../../metrics/sfnt/compress.ts'
import { MISSING_GLYPH } from '../../../metrics/sfnt/ligatures.ts'
import { cutFont, toSfnt } from '../../../self-host/cut.ts'
import { drawsPictures } from '../icon-font.ts'

export interface OpenedFont {
  hash: string
  file: FontFile
  /** `symbols` are maths, emoji and the like. */
  kind: 'text' | 'icons' | 'symbols'
  /** For an icon font that spells its icons. */
  names?: IconNames
  /** How many icons it has, or for any other font how many characters. */
  count: number
  /** Its own flags let another file be made from it. */
  mayBeCopied: boolean
  /** These give nothing if the file cannot be made. */
  sizeAsWoff2: () => Promise<number | undefined>
  sizeWithOnly: (text: string) => Promise<number | undefined>
}

/** Gives nothing for a file that is no font that we can read. */
export type FontOpener = (bytes: Uint8Array) => Promise<OpenedFont | undefined>

function packedSize(plain: Promise<Uint8Array>): Promise<number | undefined> {
  return plain.then(compressFont).then(
    ({ length }) => length,
    () => undefined,
  )
}

function iconCountOf(file: FontFile, names: IconNames | undefined): number {
  // A cut keeps some names only to turn them into a missing glyph.
  const { glyphsOf } = file.instance()
  const drawn = [...(names?.all ?? [])].filter(name => !glyphsOf(name).includes(MISSING_GLYPH))
  return Math.max(drawn.length, sizeOf(intersect(file.characters, PRIVATE_USE)))
}

async function openOne(bytes: Uint8Array, hash: string): Promise<OpenedFont> {
  const file = await openFont(bytes)
  const { characters, tables } = file
  const isText = !drawsPictures(file) && !tables.includes('MATH')
  const names = isText ? undefined : readIconNames(file, file.instance(), characters)
  const isMostlyPrivate = 2 * sizeOf(intersect(characters, PRIVATE_USE)) > sizeOf(characters)
  const isIcons = !isText && (Boolean(names) || isMostlyPrivate) && !hasColour(file)
  const cuts = new Map<string, Promise<number | undefined>>()
  const cutTo = (kept: Range[], spelt?: string): Promise<number | undefined> =>
    remember(cuts, `${kept} ${spelt}`, () =>
      packedSize(cutFont(bytes, { kept, spelt, limits: {} })),
    )
  return {
    hash,
    file,
    names,
    kind: isText ? 'text' : isIcons ? 'icons' : 'symbols',
    count: isIcons ? iconCountOf(file, names) : sizeOf(characters),
    mayBeCopied: !forbidsCopies(file) && !hasAdobeTerms(file),
    sizeAsWoff2: once(() => packedSize(toSfnt(bytes))),
    sizeWithOnly: text => cutTo(rangesOf(text), names && text),
  }
}

/** The pages of a site share their fonts, so each is opened once. */
export function createFontOpener(): FontOpener {
  const opened = new Map<string, ReturnType<FontOpener>>()
  return bytes => {
    const hash = digest(bytes)
    return remember(opened, hash, () => openOne(bytes, hash).catch(() => undefined))
  }
}
