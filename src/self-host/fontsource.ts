import type { FontDeclaration } from '../options/font-types.ts'
import type { FamilyMetadata } from './availability.ts'
import type { DeliveryContext, SourceFace } from './source-face.ts'
import { readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { parseStylesheet } from '../scan/css/stylesheet.ts'
import { withFileName, Problem } from '../common/problem.ts'
import { isFile, readFontFile } from '../io/files.ts'
import { findInPackages } from '../io/locate.ts'
import { checkAvailable, usualWeights } from './availability.ts'
import { descriptionOf, selectFaces, weightRange } from './source-face.ts'
import { installCommand } from '../common/package-manager.ts'
import { variationsOf } from './variations.ts'

interface Metadata {
  weights: number[]
  styles: string[]
  subsets: string[]
  variable: false | Record<string, { min: string; max: string }>
}

const SCOPES = ['@fontsource', '@fontsource-variable']
const STANDARD_AXES = ['opsz', 'wdth', 'slnt']

function fontsourceId(family: string): string {
  return family
    .toLowerCase()
    .replace(/ variable$/, '')
    .replace(/[^a-z\d]+/g, '-')
}

/**
 * The package's metadata file. The variable package comes first when a range or an axis is asked
 * for.
 */
export function findFontsource(declaration: FontDeclaration, root: string): string | undefined {
  const { family, weights, axes } = declaration
  const wantsVariable =
    / variable$/i.test(family) ||
    axes !== undefined ||
    Object.keys(variationsOf(declaration)).length > 0 ||
    weights?.map(weightRange).some(([lightest, boldest]) => lightest < boldest)
  const scopes = wantsVariable ? SCOPES.toReversed() : SCOPES
  return scopes
    .map(scope => findInPackages(`${scope}/${fontsourceId(family)}/metadata.json`, root))
    .find(Boolean)
}

/** Fontsource's file names end in the subset, then the weight or the axes, then the style. */
export function subsetInFileName(url: string, subsets: string[]): string | undefined {
  return subsets
    .filter(subset => new RegExp(`-${subset}-(?:\\d+|[a-zA-Z]+)-(?:normal|italic)\\.`).test(url))
    .sort((a, b) => b.length - a.length)[0]
}

function sheetNames(declaration: FontDeclaration, metadata: Metadata): string[][] {
  // The default files have the weight axis alone.
  const named = Object.keys({ ...declaration.axes, ...variationsOf(declaration) })
  const others = named.filter(tag => tag !== 'wght' && tag in (metadata.variable || {}))
  const fullest = [
    ...(others.every(tag => STANDARD_AXES.includes(tag)) ? ['standard'] : []),
    'full',
    ...others.map(tag => tag.toLowerCase()),
    ...others,
  ]
  const choices = metadata.variable
    ? [others.length > 0 ? fullest : ['wght', ...fullest]]
    : metadata.weights.map(weight => [String(weight)])
  return choices.flatMap(stems =>
    metadata.styles.map(style =>
      stems.map(stem => `${stem}${style === 'normal' ? '' : `-${style}`}.css`),
    ),
  )
}

export function fontsourceFaces(
  declaration: FontDeclaration,
  { project, files, usedWeights }: DeliveryContext,
): SourceFace[] {
  const manifest = findFontsource(declaration, project.root)
  if (!manifest) {
    const command = installCommand(`@fontsource/${fontsourceId(declaration.family)}`)
    throw new Problem(
      'it has no `src` or `provider`, and no Fontsource package of that name is installed',
      `Give one of the two, or run \`${command}\`.`,
    )
  }
  const folder = dirname(manifest)
  const metadata = JSON.parse(readFileSync(manifest, 'utf8')) as Metadata
  // A static package lists the axes of its variable twin.
  if (basename(dirname(folder)) !== '@fontsource-variable') metadata.variable = false
  const axes = Object.entries(metadata.variable || {}).map(([tag, { min, max }]) => ({
    tag,
    min: Number(min),
    max: Number(max),
  }))
  const span = axes.find(({ tag }) => tag === 'wght')
  const offered: FamilyMetadata = {
    ...metadata,
    weights: span ? [`${span.min} ${span.max}`] : metadata.weights.map(String),
    axes,
  }
  checkAvailable(declaration, offered)

  const sheets = sheetNames(declaration, metadata).flatMap(
    names => names.map(name => join(folder, name)).find(isFile) ?? [],
  )
  const faces = sheets
    .flatMap(sheet => parseStylesheet(readFileSync(sheet, 'utf8')).faces)
    .map(({ face }) => ({
      ...descriptionOf(face),
      subset: subsetInFileName(face.urls[0], metadata.subsets),
      urls: face.urls,
    }))
  return selectFaces(faces, {
    ...declaration,
    weights: declaration.weights ?? (span ? undefined : usualWeights(offered, usedWeights)),
  }).map(({ urls, ...face }) => ({
    ...face,
    isSplit: true,
    offered: offered.weights,
    name: basename(urls[0]),
    get files() {
      const paths = urls.map(url => join(folder, url))
      for (const path of paths) files.add(path)
      return paths.map(path => withFileName(path, () => readFontFile(path)))
    },
  }))
}
