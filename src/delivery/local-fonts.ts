import type { FontFile } from '../font/font-file.ts'
import type { FontDeclaration, FontVariant } from '../options/font-types.ts'
import type { DeliveryContext, SourceFace } from './source-face.ts'
import { existsSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { groupBy } from '../common/collections.ts'
import { parseUnicodeRange } from '../css/font-face.ts'
import { printWeight } from '../css/print.ts'
import { weightOf } from '../common/faces.ts'
import { openFont } from '../font/font-file.ts'
import { withFileName, Problem } from '../common/problem.ts'
import { ancestorsOf } from '../sources/files.ts'
import { FONT_FILE } from '../common/file-kinds.ts'
import { isFile, listFiles, readFontFile } from '../sources/files.ts'
import { checkAvailable } from './availability.ts'
import { describeFile } from './describe-file.ts'
import { selectFaces, styleOf, weightRange } from './source-face.ts'

type LocalFace = SourceFace & { font: FontFile }

export const squeeze = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, '')

function readVariant(
  { src, weight, style, stretch, unicodeRange }: FontVariant,
  family: string,
  { root, files }: DeliveryContext,
): LocalFace[] {
  const places = [
    resolve(root, src),
    join(root, src),
    join(root, 'public', src),
    ...ancestorsOf(root).map(folder => join(folder, 'node_modules', src)),
  ]
  const found = places.find(existsSync)
  if (!found)
    throw new Problem(
      `${src} was not found`,
      "Give a path from the project's root, or into an installed package.",
    )
  const paths = isFile(found) ? [found] : listFiles(found).filter(file => FONT_FILE.test(file))
  if (paths.length === 0)
    throw new Problem(
      `there are no font files in ${src}`,
      'It needs WOFF2, WOFF, TTF or OTF files.',
    )

  const faces = paths.map(path =>
    withFileName(relative(root, path), (): LocalFace => {
      files.add(path)
      const bytes = readFontFile(path)
      const font = openFont(bytes)
      const own = describeFile(font, path)
      return {
        name: relative(root, path),
        files: [bytes],
        font,
        weight: weight === undefined ? own.weight : weightRange(weight),
        style: style ?? own.style,
        stretch: stretch ?? own.stretch,
        characters: unicodeRange ? parseUnicodeRange(unicodeRange) : undefined,
      }
    }),
  )
  // A folder may hold other families too.
  const namedAs = (test: (name: string) => boolean): LocalFace[] =>
    faces.filter(({ font }) => test(squeeze(font.names.family ?? '')))
  return [
    namedAs(name => name === squeeze(family)),
    namedAs(name => name.startsWith(squeeze(family))),
    faces,
  ].find(matches => matches.length > 0)!
}

/** One face in several formats becomes one entry. Files that differ only in their characters get the ranges that tell them apart. */
function joinFormats(faces: LocalFace[]): LocalFace[] {
  return [
    ...groupBy(faces, ({ weight, style, stretch }) => `${weight}/${style}/${stretch}`).values(),
  ].flatMap(ofStyle => {
    const subsets = [
      ...groupBy(ofStyle, ({ font, characters }) => `${characters ?? font.characters}`).values(),
    ]
    return subsets.map(formats => ({
      ...formats[0],
      files: formats.flatMap(face => face.files),
      characters:
        formats[0].characters ?? (subsets.length > 1 ? formats[0].font.characters : undefined),
    }))
  })
}

export function localFaces(declaration: FontDeclaration, context: DeliveryContext): SourceFace[] {
  const variants = [declaration.src!]
    .flat()
    .map(variant => (typeof variant === 'string' ? { src: variant } : variant))
  const faces = joinFormats(
    variants.flatMap(variant => readVariant(variant, declaration.family, context)),
  )
  const { weights, styles } = declaration
  // With one file there is nothing to choose from, so one weight or style describes it instead.
  if (faces.length === 1 && weights?.length === 1 && faces[0].font.axes.length === 0)
    faces[0].weight = weightRange(weights[0])
  if (faces.length === 1 && styles?.length === 1) faces[0].style = styles[0]
  checkAvailable(declaration, {
    weights: faces.map(face => printWeight(weightOf(face))),
    styles: faces.map(styleOf),
    axes: faces.find(face => face.font.axes.length > 0)?.font.axes ?? [],
  })
  return selectFaces(faces, declaration)
}
