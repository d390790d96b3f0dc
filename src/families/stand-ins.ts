// The stand-ins for the faces of an icon font. With a warm cache, no font reader is loaded.
import type { IconWords, WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Asset } from '../io/assets.ts'
import type { InputContext } from './font-inputs.ts'
import { remember } from '../common/collections.ts'
import { styleKey } from '../common/faces.ts'
import { Problem } from '../common/problem.ts'
import { intersect, PRIVATE_USE } from '../common/ranges.ts'
import { standInAsset } from '../io/assets.ts'
import { digest, keyFor } from '../io/cache.ts'
import { inputsOf } from './font-inputs.ts'

/** A font with the widths and heights of an icon font's face, and a mark for each icon. */
export interface StandIn {
  face: WebFace
  asset: Asset
}

const NO_ICONS = 'it has no icon that the site could be seen to use'
const MAY_BE_ICONS: Range[] = [[0x21, 0x7e], ...PRIVATE_USE]

const digests = new WeakMap<IconWords, string>()
const digestOfWords = (words: IconWords): string => remember(digests, words, () => keyFor(words))

/** It is empty for a font of other symbols, and for one none of whose names the site has. */
async function fileFor(
  face: WebFace,
  words: IconWords,
  { bytes, member }: { bytes: Uint8Array; member?: string },
): Promise<Uint8Array> {
  const [{ openFont }, { measureIcons }, { makeStandIn }, { asDamage }] = await Promise.all([
    import('../metrics/font-file.ts'),
    import('../metrics/icons.ts'),
    import('../fit/stand-in.ts'),
    import('../metrics/sfnt/container.ts'),
  ])
  try {
    const icons = measureIcons(face, await openFont(bytes, member), words)
    return (icons && (await makeStandIn(icons))) ?? new Uint8Array()
  } catch (error) {
    throw asDamage(error)
  }
}

/** From the first of the face's files that can be read. Otherwise it gives the reason. */
async function standInFor(face: WebFace, context: InputContext): Promise<StandIn | string> {
  if (face.isOptional) return 'with `font-display: optional` it could stay for the whole visit'
  if (/^data:/i.test(face.urls[0])) return 'the font is inline'
  const { cache } = context
  const words = context.iconWords()
  const causes: string[] = []
  for (const read of inputsOf(face, context)) {
    const input = await read()
    try {
      if ('problem' in input) throw input.problem
      const font = [digest(input.bytes), input.member]
      const key = keyFor('stand-in', { ...face, urls: [] }, font, digestOfWords(words))
      const bytes = await remember(context.standInsByContent, key, async () => {
        const kept = cache.read(key)?.bytes
        const made = kept ?? (await fileFor(face, words, input))
        if (!kept) cache.write(key, made)
        return made
      })
      return bytes.length > 0 ? { face, asset: standInAsset(bytes) } : NO_ICONS
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      causes.push(`${input.name}: ${error.message}`)
    }
  }
  return causes[0] ?? 'its file is not known'
}

/** Nothing here is worth a warning, since the page is then as it would be without us. */
export async function findStandIns(
  faces: WebFace[],
  given: Omit<InputContext, 'read'>,
): Promise<{ standIns: StandIn[]; notes: string[]; files: string[] }> {
  const context = { ...given, read: { files: new Set<string>() } }
  const wanted = faces.filter(({ characters }) => intersect(characters, MAY_BE_ICONS).length > 0)
  const outcomes = await Promise.all(wanted.map(face => standInFor(face, context)))
  const files = [...context.read.files].sort()
  const standIns = outcomes.filter(outcome => typeof outcome !== 'string')

  // A weight with no stand-in would take another's, and draw marks for icons that it lacks.
  const covered = new Set(standIns.map(({ face }) => styleKey(face)))
  if (faces.every(face => covered.has(styleKey(face)))) {
    const sizes = new Map(standIns.map(({ asset }) => [asset.name, asset.bytes.length]))
    return { standIns, files, notes: [...sizes.values()].map(size => `a stand-in of ${size} B`) }
  }
  const reasons = new Set(outcomes.filter(outcome => typeof outcome === 'string'))
  return { standIns: [], files, notes: [...reasons].map(reason => `no stand-in (${reason})`) }
}
