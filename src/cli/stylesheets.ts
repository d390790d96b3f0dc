// Reads the stylesheets that a command is given, and those that they import.
import type { Document } from '../core/documents/document.ts'
import type { DecodedFile } from '../io/encoding.ts'
import type { Terminal } from './flags.ts'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { printable } from '../common/diagnostic.ts'
import { PLAIN_CSS } from '../common/file-kinds.ts'
import { withFileName } from '../common/problem.ts'
import { parseStylesheet } from '../scan/css/stylesheet.ts'
import { decodeFile } from '../io/encoding.ts'
import { isFile } from '../io/files.ts'
import { pathOfUrl } from '../io/locate.ts'

export function openStylesheet(path: string): DecodedFile & { document: Document } {
  const decoded = withFileName(path, () => decodeFile(readFileSync(path)))
  const origin = { file: resolve(path) }
  return { ...decoded, document: { id: origin.file, kind: 'css', text: decoded.text, origin } }
}

function findImport(url: string, from: string, root: string): string | undefined {
  const path = pathOfUrl(url)
  const nearby = join(path.startsWith('/') ? root : dirname(from), path)
  if (isFile(nearby)) return nearby
  try {
    return [createRequire(from).resolve(path)].find(file => PLAIN_CSS.test(file))
  } catch {
    return undefined
  }
}

/** They are read for their fonts, and are not printed. */
export function importedBy(given: Document[], root: string, logger: Terminal): Document[] {
  const warn = (message: string): void => logger.warn({ text: printable(message) })
  const byFile = new Map(given.map(document => [document.origin.file, document]))
  for (const [from, { text }] of byFile) {
    const local = parseStylesheet(text).imports.filter(({ url }) => !/^(?:\w+:|\/\/)/.test(url))
    for (const { url } of local) {
      const file = findImport(url, from, root)
      if (!file) warn(`${from} imports ${url}, which was not found. Check its path, or --root.`)
      else if (!byFile.has(file)) {
        byFile.set(file, { ...openStylesheet(file).document, readOnly: true })
      }
    }
  }
  return [...byFile.values()].filter(({ readOnly }) => readOnly)
}
