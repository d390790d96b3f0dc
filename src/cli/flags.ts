// The flags that stand for the plugin's options.
import type { Channel } from '../build/index.ts'
import type { Options } from '../options/types.ts'
import { resolve } from 'node:path'
import { checkOptions } from '../options/check.ts'

export interface FitFlags extends Pick<
  Options,
  'fit' | 'remote' | 'safariLineHeight' | 'report' | 'strict'
> {
  fallbacks?: unknown
  ignoreFamilies?: unknown
  external?: unknown
}

/** A flag may be repeated, or hold a list. */
export function listFlag(value: unknown): string[] | undefined {
  if (value === undefined) return undefined
  const items = [value].flat().flatMap(item => String(item).split(','))
  return items.map(item => item.trim())
}

function externalFrom(flag: unknown): Options['external'] {
  return listFlag(flag)?.map(entry => {
    const [family, src] = entry.split(/=(.*)/s)
    return { family, src: src && (/^https?:/.test(src) ? src : resolve(src)) }
  })
}

export function optionsFrom(flags: FitFlags): Options {
  const { fit, remote, safariLineHeight, report, strict } = flags
  return checkOptions({
    fit,
    remote,
    safariLineHeight,
    report,
    strict,
    fallbacks: listFlag(flags.fallbacks),
    ignoreFamilies: listFlag(flags.ignoreFamilies),
    external: externalFrom(flags.external),
  })
}

/** Prints warnings, and counts them. */
export function terminal(): Channel & { warnings: number } {
  const channel = {
    warnings: 0,
    warn({ message }: { message: string }): void {
      channel.warnings++
      console.error(`steadyfont: ${message}`)
    },
  }
  return channel
}
