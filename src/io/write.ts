import { randomUUID } from 'node:crypto'
import fs, { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { compressedCopies } from './compression.ts'
import { isFile } from './files.ts'

// On Windows a virus scanner or an indexer holds a new file open for a moment.
const HELD_OPEN = /^(?:EPERM|EACCES|EBUSY)$/
const PAUSES_MS = [10, 30, 100, 300, 600, 1000]

/** Renames a file over another, and on Windows waits for whoever holds either of them. */
export function renameOver(draft: string, file: string): void {
  for (const pause of process.platform === 'win32' ? PAUSES_MS : []) {
    try {
      return fs.renameSync(draft, file)
    } catch (error) {
      if (!HELD_OPEN.test((error as NodeJS.ErrnoException).code ?? '')) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause)
    }
  }
  fs.renameSync(draft, file)
}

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
    renameOver(draft, file)
  } catch (error) {
    rmSync(draft, { force: true })
    // Windows refuses to replace a file that another process has just written and holds open.
    if (!isWritten()) throw error
  }
}

/** For a file of a built site. A server may send a compressed copy in its place. */
export function writeWithCopies(file: string, content: Uint8Array): void {
  writeWhole(file, content)
  for (const [copy, bytes] of compressedCopies(file, content, isFile)) {
    if (bytes) writeWhole(copy, bytes)
    else rmSync(copy)
  }
}
