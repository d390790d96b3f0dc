// Turbopack names a stylesheet before we edit it, and takes a salt only from its config. So the
// salt is made ahead of the build, from what the source says about fonts.
import type { Options } from '../../options/types.ts'
import { join, resolve } from 'node:path'
import { SCRIPT, STYLESHEET } from '../../common/file-kinds.ts'
import { MAX_SOURCE_BYTES } from '../../core/documents/templates.ts'
import { isFile, readTextOrNothing } from '../../io/files.ts'
import { findInPackages } from '../../io/locate.ts'
import { listSourceFiles } from '../../io/source-files.ts'
import { findRemoteLinks } from '../../scan/css/links.ts'
import { saltFor } from '../salt.ts'

// What in one file can change the edits to another. Every name changes with the salt, so it leaves
// out the rest of the source.
const ABOUT_FONTS = [
  /@font-face\s*\{[^}]*/,
  /@import[^;\n]*/,
  /\b(?:local)?Font\(\{[^)]*/,
  /\bfont(?!-?size)[\w-]*["']?\s*:[^;}\n]*/,
  /\btext-?(?:box|transform|rendering)[\w-]*["']?\s*:[^;}\n]*/,
  /(?<=\d)ch\b/,
  /\b(?:tabular-nums|max-w-prose)\b/,
  /^import\b.*["'].*(?:font|typeface).*/,
]
const ANY_ABOUT_FONTS = new RegExp(ABOUT_FONTS.map(({ source }) => source).join('|'), 'gim')

const MAY_HOLD_TEXT = /\.(?:[cm]?[jt]sx?|mdx?|json|ya?ml)$/
const IN_CUTS = /[^\0-\x7f]|\b(?:fa|bi|pi|mdi|ri|la|bx|ti|ph|icon)-[\w-]+/gu

function fontTextsIn(file: string): string[] {
  const text = readTextOrNothing(file, MAX_SOURCE_BYTES)
  return [...(text.match(ANY_ABOUT_FONTS) ?? []), ...findRemoteLinks(text).map(({ url }) => url)]
}

/** What changes a cut: characters beyond ASCII, and the classes of the usual icon fonts. */
function charactersIn(file: string): string[] {
  return readTextOrNothing(file, MAX_SOURCE_BYTES).match(IN_CUTS) ?? []
}

/** The versions of the installed font packages. */
function fontPackages(root: string): string[] {
  const manifest = readTextOrNothing(join(root, 'package.json'), MAX_SOURCE_BYTES)
  const names = manifest.match(/(?<=")[^"\s]*(?:font|typeface)[^"\s]*(?="\s*:)/g) ?? []
  return names
    .flatMap(name => findInPackages(`${name}/package.json`, root) ?? [])
    .map(file => /"version":.*/.exec(readTextOrNothing(file, MAX_SOURCE_BYTES))?.[0] ?? '')
}

/** `next build apps/site` runs in another folder, and does not tell a config which it builds. */
export function projectFolder(): string {
  const hasConfig = (folder: string): boolean =>
    ['js', 'mjs', 'ts', 'mts'].some(kind => isFile(join(folder, `next.config.${kind}`)))
  return resolve(process.argv.slice(3).find(hasConfig) ?? '.')
}

export function turbopackSalt(options: Options, root: string, distDir: string): string {
  const files = listSourceFiles({ root, outputFolders: [resolve(root, distDir)] })
  const texts = files.filter(file => STYLESHEET.test(file) || SCRIPT.test(file))
  const characters = options.optimize
    ? files.filter(file => MAY_HOLD_TEXT.test(file)).flatMap(charactersIn)
    : []
  const more = [...texts.flatMap(fontTextsIn), ...fontPackages(root), ...characters]
  return saltFor(options, root, files, more).slice(0, 16)
}
