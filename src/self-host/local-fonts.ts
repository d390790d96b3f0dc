// The faces of an entry that has `src`.
import type { FontFile } from '../metrics/font-file.ts'
import type { FontDeclaration, FontVariant } from '../options/font-types.ts'
import type { DeliveryContext, SourceFace } from './source-face.ts'
import { existsSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { groupBy } from '../common/collections.ts'
import { styleKey, weightOf } from '../common/faces.ts'
import { FONT_FILE } from '../common/file-kinds.ts'
import { Problem, withFileName } from '../common/problem.ts'
import { parseUnicodeRange } from '../scan/css/font-face.ts'
import { printWeight } from '../scan/css/print.ts'
import { openFont } from '../metrics/font-file.ts'
import { ancestorsOf, isFile, listFiles, readFontFile } from '../io/files.ts'
import { checkAvailable } from './availability.ts'
import { describeFile } from './describe-file.ts'
import { selectFaces, styleOf, weightRange } from './source-face.ts'

type LocalFace = SourceFace & { font: FontFile }

/** A name with only its letters and digits, for comparing. */
export function bareName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '')
}

function filesAt(src: string, root: string): string[] {
  const inPackages = ancestorsOf(root).map(folder => join(folder, 'node_modules', src))
  const inProject = [resolve(root, src), join(root, src), join(root, 'public', src)]
  const found = [...inProject, ...inPackages].find(existsSync)
  if (!found) {
    const remedy = "Give a path from the project's root, or into an installed package."
    throw new Problem(`${src} was not found`, remedy)
  }
  const paths = isFile(found) ? [found] : listFiles(found).filter(file => FONT_FILE.test(file))
  if (paths.length > 0) return paths
  throw new Problem(`there are no font files in ${src}`, 'It needs WOFF2, WOFF, TTF or OTF files.')
}

async function readVariant(
  variant: FontVariant,
  family: string,
  { project: { root }, files }: DeliveryContext,
): Promise<LocalFace[]> {
  const faces: LocalFace[] = []
  for (const path of filesAt(variant.src, root)) {
    const name = relative(root, path)
    files.add(path)
    const bytes = withFileName(name, () => readFontFile(path))
    const font = await withFileName(name, () => openFont(bytes))
    const own = describeFile(font, path)
    const { style = own.style, stretch = own.stretch, unicodeRange } = variant
    const weight = variant.weight === undefined ? own.weight : weightRange(variant.weight)
    const characters = unicodeRange ? parseUnicodeRange(unicodeRange) : undefined
    faces.push({ name, font, files: [bytes], weight, style, stretch, characters })
  }
  // A folder may hold other families too.
  const nameOf = ({ font }: LocalFace): string => bareName(font.names.family ?? '')
  const exact = faces.filter(face => nameOf(face) === bareName(family))
  const related = faces.filter(face => nameOf(face).startsWith(bareName(family)))
  return [exact, related, faces].find(matches => matches.length > 0)!
}

/**
 * One face in several formats becomes one entry.
 * Files that differ only in their characters get the ranges that tell them apart.
 */
function joinFormats(faces: LocalFace[]): LocalFace[] {
  return [...groupBy(faces, styleKey).values()].flatMap(ofStyle => {
    const subsets = groupBy(ofStyle, ({ font, characters }) =>
      String(characters ?? font.characters),
    )
    return [...subsets.values()].map(formats => {
      const [first] = formats
      const characters = first.characters ?? (subsets.size > 1 ? first.font.characters : undefined)
      return { ...first, characters, files: formats.flatMap(face => face.files) }
    })
  })
}

export async function localFaces(
  declaration: FontDeclaration,
  context: DeliveryContext,
): Promise<SourceFace[]> {
  const { src, family, weights, styles } = declaration
  const variants = [src!]
    .flat()
    .map(variant => (typeof variant === 'string' ? { src: variant } : variant))
  const read = await Promise.all(variants.map(variant => readVariant(variant, family, context)))
  const faces = joinFormats(read.flat())
  const axes = faces.find(({ font }) => font.axes.length > 0)?.font.axes ?? []

  // With one file there is nothing to choose from, so one weight or style describes it instead.
  const only = faces.length === 1 ? faces[0] : undefined
  if (only && weights?.length === 1 && axes.length === 0) only.weight = weightRange(weights[0])
  if (only && styles?.length === 1) only.style = styles[0]

  const offered = faces.map(face => printWeight(weightOf(face)))
  checkAvailable(declaration, { weights: offered, styles: faces.map(styleOf), axes })
  return selectFaces(faces, declaration)
}
