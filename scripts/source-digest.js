import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'

/** The constant that src/io/cache.ts puts in its keys. */
export function sourceDigest() {
  const source = new URL('../src/', import.meta.url)
  const hash = createHash('sha256')
  for (const name of readdirSync(source, { recursive: true })
    .filter(file => /\.(?:ts|json)$/.test(file))
    .sort()) {
    hash.update(readFileSync(new URL(name, source)))
  }
  return { SOURCE_DIGEST: JSON.stringify(hash.digest('hex').slice(0, 16)) }
}
