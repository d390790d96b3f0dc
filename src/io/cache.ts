import { createHash, randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageFolder } from './files.ts'
import { renameOver } from './write.ts'

/**
 * A digest of the package's source, put in by the build, so that no entry outlives the code that
 * made it.
 */
declare const SOURCE_DIGEST: string

export interface Cache {
  read: (key: string) => { bytes: Buffer; ageMs: number } | undefined
  write: (key: string, bytes: Uint8Array) => void
}

const DIGEST_LENGTH = 64

export function digest(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex')
}

/** As JSON, with each function as its source. */
export function stringOf(inputs: unknown): string {
  return JSON.stringify(inputs, (_, value: unknown) =>
    typeof value === 'function' ? String(value) : value,
  )
}

/** A key for something that this version of the package works out from `inputs`. */
export function keyFor(...inputs: unknown[]): string {
  return digest(stringOf([SOURCE_DIGEST, inputs]))
}

export function cacheFolder(root: string): string {
  return join(packageFolder(root), 'node_modules', '.cache', 'steadyfont')
}

/**
 * Entries carry a checksum and appear whole or not at all. The cache only saves time, so its
 * failures are not errors.
 */
export function openCache(folder: string): Cache {
  const checksum = (key: string, bytes: Uint8Array): string => digest(key + digest(bytes))
  return {
    read(key) {
      try {
        const file = join(folder, key)
        const entry = readFileSync(file)
        const bytes = entry.subarray(DIGEST_LENGTH)
        return entry.toString('latin1', 0, DIGEST_LENGTH) === checksum(key, bytes)
          ? { bytes, ageMs: Date.now() - statSync(file).mtimeMs }
          : undefined
      } catch {
        return undefined
      }
    },
    write(key, bytes) {
      const draft = join(folder, `${randomUUID()}.draft`)
      try {
        mkdirSync(folder, { recursive: true })
        writeFileSync(draft, Buffer.concat([Buffer.from(checksum(key, bytes)), bytes]))
        renameOver(draft, join(folder, key))
      } catch {
        if (existsSync(draft)) rmSync(draft, { force: true })
      }
    },
  }
}
