import type { Dirent } from 'node:fs'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { MAX_FONT_BYTES, MEGABYTE } from '../common/limits.ts'
import { messageOf, Problem } from '../common/problem.ts'

export function tooLarge(limit: number = MAX_FONT_BYTES): Problem {
  const cause = `the file is larger than ${limit / MEGABYTE} MB`
  return new Problem(cause, 'Split the font into subsets.')
}

export function ancestorsOf(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))]
}

/** The nearest folder with a package.json. A bundler's root may be further in. */
export function packageFolder(root: string): string {
  return ancestorsOf(root).find(folder => existsSync(join(folder, 'package.json'))) ?? root
}

export function isWithin(path: string, folder: string): boolean {
  return join(path, sep).startsWith(join(folder, sep))
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory()
}

/** With forward slashes on every system. */
export function relativeUrl(folder: string, file: string): string {
  return relative(folder, file).split(sep).join('/')
}

/** Gives nothing for anything but an ordinary file. */
function sizeOfFile(path: string): number | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats?.isFile() ? stats.size : undefined
  } catch {
    // A URL can spell a path that no file could have.
    return undefined
  }
}

/** It changes whenever the file does. */
export function stampOf(file: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(file)
    return `${size} ${mtimeMs} ${ctimeMs}`
  } catch {
    return 'absent'
  }
}

export function isFile(path: string): boolean {
  return sizeOfFile(path) !== undefined
}

export function readFontFile(path: string): Buffer {
  if (sizeOfFile(path)! > MAX_FONT_BYTES) throw tooLarge()
  try {
    return readFileSync(path)
  } catch (error) {
    throw new Problem(`the file cannot be read (${messageOf(error)})`, 'Check its permissions.')
  }
}

/**
 * For files that are only consulted. If the site uses one that cannot be read, its host says so.
 */
export function readTextOrNothing(file: string, maxBytes: number): string {
  try {
    return sizeOfFile(file)! <= maxBytes ? readFileSync(file, 'utf8') : ''
  } catch {
    return ''
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true })
    return entries.sort((a, b) => (a.name < b.name ? -1 : 1))
  } catch {
    return []
  }
}

/** In a fixed order, shallowest first. A folder that cannot be listed counts as empty. */
export function listFiles(
  root: string,
  enters: (folder: string, name: string) => boolean = () => true,
): string[] {
  const files: string[] = []
  const folders = [root]
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name)
      if (!entry.isDirectory()) files.push(path)
      else if (enters(path, entry.name)) folders.push(path)
    }
  }
  return files
}
