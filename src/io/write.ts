import { randomUUID } from 'node:crypto'
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { isFile } from './files.ts'

/**
 * The file is replaced whole or not at all. Other processes may be writing the same one, and a
 * watcher must not be woken for nothing.
 */
export function writeWhole(file: string, content: Uint8Array | string): void {
  const isWritten = (): boolean => isFile(file) && readFileSync(file).equals(Buffer.from(content))
  if (isWritten()) return
  const draft = `${file}.${randomUUID()}.draft`
  const mode = statSync(file, { throwIfNoEntry: false })?.mode
  mkdirSync(dirname(file), { recursive: true })
  try {
    writeFileSync(draft, content, { mode })
    renameSync(draft, file)
  } catch (error) {
    rmSync(draft, { force: true })
    // Windows refuses to replace a file that another process has just written and holds open.
    if (!isWritten()) throw error
  }
}
