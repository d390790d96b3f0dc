// Makes the file that is served from the one that was found. Nothing is lost that was not cut.
import type { Cache } from '../io/cache.ts'
import type { Cut } from './cut.ts'
import type { SourceFace } from './source-face.ts'
import { messageOf, Problem } from '../common/problem.ts'
import { digest, keyFor } from '../io/cache.ts'
import { cutFont, lostTables, packAs, toSfnt } from './cut.ts'
import { formatOf } from './source-face.ts'

async function repackage({ files }: SourceFace, format: string): Promise<Uint8Array> {
  const ready = format === 'original' ? files[0] : files.find(file => formatOf(file) === format)
  if (ready) return ready
  return packAs(format, await toSfnt(files[0]))
}

async function cutDown(face: SourceFace, format: string, wanted: Cut): Promise<Uint8Array> {
  const [original] = face.files
  const hasLimits = Object.keys(wanted.limits).length > 0
  const target = format === 'original' ? formatOf(original) : format
  const cut = await cutFont(original, wanted)
  const lost = lostTables(original, cut)
  if (lost.length === 0) return packAs(target, cut)
  // The rule's `unicode-range` still limits what a whole file draws, but nothing would fix its
  // axes.
  if (!hasLimits) return repackage(face, format)
  const tables = lost.join(', ')
  const cause = `${face.name}: limiting its axes would lose its colour or kerning (${tables})`
  throw new Problem(cause, 'Leave out `axes`, and use `variationSettings` instead.')
}

export async function convert(
  face: SourceFace,
  format: string,
  cut: Cut,
  cache: Cache,
): Promise<Uint8Array> {
  const isWhole = !cut.kept && Object.keys(cut.limits).length === 0
  const isReady = format === 'original' || face.files.some(file => formatOf(file) === format)
  if (isWhole && isReady) return repackage(face, format)

  const key = keyFor('convert', digest(face.files[0]), format, cut)
  const cached = cache.read(key)
  if (cached) return cached.bytes
  try {
    const bytes = await (isWhole ? repackage(face, format) : cutDown(face, format, cut))
    cache.write(key, bytes)
    return bytes
  } catch (error) {
    if (error instanceof Problem) throw error
    const remedy =
      "Use a file with a single font in it, or serve it whole with formats: ['original']."
    throw new Problem(`${face.name}: it could not be converted (${messageOf(error)})`, remedy)
  }
}
