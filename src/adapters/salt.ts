// For names that a bundler settles before we edit: a digest of what it does not know we depend on.
import type { Options } from '../options/types.ts'
import { readFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { FONT_FILE } from '../common/file-kinds.ts'
import { overrideNameFor } from '../families/names.ts'
import { digest, keyFor } from '../io/cache.ts'
import { isFolder, listFiles } from '../io/files.ts'
import { findInPackages } from '../io/locate.ts'

/** Two functions with the same source may differ in what they have closed over. */
export function keyOfOptions(options: Options): string {
  return keyFor(options, overrideNameFor('Quoin Sans', options))
}

function fontIn(file: string): string {
  try {
    return basename(file) + digest(readFileSync(file))
  } catch {
    // If the site uses it, the build says so.
    return ''
  }
}

/** `fonts` may take files from outside the source. */
function filesNamedBy({ fonts = [] }: Options, root: string): string[] {
  const sources = fonts.flatMap(font => (typeof font === 'string' ? [] : (font.src ?? [])))
  return sources.flatMap(source => {
    const path = typeof source === 'string' ? source : source.src
    const found = findInPackages(path, root) ?? resolve(root, path)
    return isFolder(found) ? listFiles(found) : [found]
  })
}

/** Covers our version, the options, the project's fonts, and `more` in any order. */
export function saltFor(
  options: Options,
  root: string,
  sourceFiles: string[],
  more: string[] = [],
): string {
  const files = [...sourceFiles, ...filesNamedBy(options, root)]
  const fonts = files.filter(file => FONT_FILE.test(file)).map(fontIn)
  return keyFor(keyOfOptions(options), [...new Set([...fonts, ...more])].sort())
}
