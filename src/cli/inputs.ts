import type { FontFile } from '../font/font-file.ts'
import { basename } from 'node:path'
import { openFont } from '../font/font-file.ts'
import { withFileName } from '../common/problem.ts'
import { FONT_FILE } from '../common/file-kinds.ts'
import { isFile, readFontFile } from '../sources/files.ts'
import { UsageError } from './exit.ts'

/** Tells a file from a family name, and refuses a path that leads nowhere. */
export function isFileInput(input: string): boolean {
  if (isFile(input)) return true
  if (/[\\/]|\.\w{2,5}$/.test(input)) throw new UsageError(`There is no file ${input}.`)
  return false
}

export function openFontFile(path: string): { font: FontFile; family: string } {
  const font = withFileName(path, () => openFont(readFontFile(path)))
  return { font, family: font.names.family?.trim() || basename(path).replace(FONT_FILE, '') }
}
