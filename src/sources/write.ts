import { randomUUID } from 'node:crypto'
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { isFile } from './files.ts'

/** Other processes may be writing the same file, and a watcher must not be woken for nothing. */
export function writeWhole(file: string, content: Uint8Array | string): void {
  if (isFile(file) && readFileSync(file).equals(Buffer.from(content))) return
  const draft = `${file}.${randomUUID()}.draft`
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(draft, content)
  renameSync(draft, file)
}
