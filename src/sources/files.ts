import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { MAX_FONT_BYTES, MEGABYTE } from '../common/limits.ts'
import { messageOf, Problem } from '../common/problem.ts'

export const FONT_FILE: RegExp = /\.(?:woff2?|[ot]tf|[ot]tc)$/i

// Keeps a walk short when the root turns out to be a home folder.
const MAX_FOLDERS = 5000

export function tooLarge(): Problem {
  return new Problem(
    `the file is larger than ${MAX_FONT_BYTES / MEGABYTE} MB`,
    'Split the font into subsets.',
  )
}

/** Gives nothing for anything but an ordinary file. */
export function sizeOfFile(path: string): number | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats?.isFile() ? stats.size : undefined
  } catch {
    // A URL can spell a path that no file could have.
    return undefined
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

/** In a fixed order, shallowest first. A folder that cannot be listed counts as empty. */
export function listFiles(
  root: string,
  enters: (folder: string, name: string) => boolean = () => true,
): string[] {
  const files: string[] = []
  const folders = [root]
  for (const folder of folders) {
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) =>
        a.name < b.name ? -1 : 1,
      )) {
        const path = join(folder, entry.name)
        if (!entry.isDirectory()) files.push(path)
        else if (folders.length < MAX_FOLDERS && enters(path, entry.name)) folders.push(path)
      }
    } catch {
      continue
    }
  }
  return files
}
