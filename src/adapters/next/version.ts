import { createRequire } from 'node:module'
import { realpathSync } from 'node:fs'
import { join } from 'node:path'

/** That of the Next that is running, or else of the project's. */
export function nextVersion(): number[] {
  for (const start of [process.argv[1], join(process.cwd(), 'package.json')]) {
    try {
      const { version } = createRequire(realpathSync(start))('next/package.json')
      return (version as string).split('.').map(part => Number.parseInt(part))
    } catch {
      // The next place may have it.
    }
  }
  return [Infinity]
}

export function isAtLeast(version: number[], least: number[]): boolean {
  const firstToDiffer = least.findIndex((part, index) => part !== version[index])
  return firstToDiffer < 0 || version[firstToDiffer] > least[firstToDiffer]
}
