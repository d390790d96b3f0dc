// What the commands are given: font files, folders of them, and family names.
import type { DatabaseFont } from '../metrics/database.ts'
import type { FontFile } from '../metrics/font-file.ts'
import { existsSync } from 'node:fs'
import { basename, relative, resolve } from 'node:path'
import { FONT_FILE } from '../common/file-kinds.ts'
import { Problem, withFileName } from '../common/problem.ts'
import { findInDatabase, spellingHint } from '../metrics/database.ts'
import { openFont } from '../metrics/font-file.ts'
import { isFile, isFolder, listFiles, readFontFile } from '../io/files.ts'
import { UsageError } from './exit.ts'

// `subset` ends the names of its files with a hash.
const WRITTEN_FONT = /-[\da-f]{10}\.\w+$/

function refuseFolder(input: string): void {
  if (isFolder(input)) throw new UsageError(`${input} is a folder. Give one of its font files.`)
}

/** Tells a file from a family name, and refuses a path that leads nowhere. */
export function isFileInput(input: string): boolean {
  if (isFile(input)) return true
  if (!/[\\/]|\.\w{2,5}$/.test(input)) return false
  refuseFolder(input)
  throw new UsageError(`There is no file ${input}.`)
}

/** With `out`, what `subset` has written before is left out. */
export function fontFilesIn(input: string, out?: string): string[] {
  if (!existsSync(input)) throw new UsageError(`There is no file or folder ${input}.`)
  if (isFile(input)) return [input]
  const all = listFiles(input, folder => resolve(folder) !== out)
  const files = all.filter(file => FONT_FILE.test(file) && !(out && WRITTEN_FONT.test(file)))
  if (files.length === 0) throw new UsageError(`There are no font files in ${input}.`)
  return files
}

export async function openFontFile(path: string): Promise<{ font: FontFile; family: string }> {
  const name = relative('.', path)
  if (/\.html?$/i.test(path)) {
    throw new UsageError(`${name} is a page. Run \`steadyfont apply\` on the site's folder.`)
  }
  const font = await withFileName(name, () => openFont(readFontFile(path)))
  return { font, family: font.names.family?.trim() || basename(path).replace(FONT_FILE, '') }
}

export async function familyNamed(name: string): Promise<DatabaseFont> {
  const known = await findInDatabase(name)
  if (known) return known
  refuseFolder(name)
  throw new Problem(
    `Cannot fit "${name}": it is not a file, and the name is not in the database`,
    `${await spellingHint(name)} Or give the font's file.`,
  )
}
