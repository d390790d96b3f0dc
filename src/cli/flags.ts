// The flags that stand for the plugin's options.
import type { Options } from '../options/types.ts'
import { resolve } from 'node:path'
import { checkOptions } from '../options/check.ts'
import { UsageError } from './exit.ts'
import { inTermsOfFlags } from './wording.ts'

export interface FitFlags extends Pick<
  Options,
  'fit' | 'remote' | 'safariLineHeight' | 'iconStandIns' | 'report' | 'strict'
> {
  fallbacks?: unknown
  ignoreFamilies?: unknown
  external?: unknown
  headScript?: unknown
  budget?: number
  characters?: unknown
  faces?: unknown
  optimize?: boolean
  selfHost?: boolean
  convert?: boolean
  cut?: boolean
  swap?: boolean
  preload?: boolean
  preloadBudget?: number
  keepCharacters?: string
  keepIcons?: unknown
  lock?: string
}

/** Prints warnings, and counts them. */
export interface Terminal {
  warnings: number
  warn: (warning: { text: string }) => void
  inform: (text: string) => void
}

/** A flag may be repeated, or hold a list. */
export function listFlag(value: unknown): string[] | undefined {
  if (value === undefined) return undefined
  const items = [value].flat().flatMap(item => String(item).split(','))
  return items.map(item => item.trim())
}

/** Anything else is passed on, for the check of the options to refuse. */
function switchFlag(value: unknown): boolean | undefined {
  return value === 'true' || value === 'false' ? value === 'true' : (value as boolean | undefined)
}

function externalFrom(flag: unknown): Options['external'] {
  return listFlag(flag)?.map(entry => {
    const [family, src] = entry.split(/=(.*)/s)
    return { family, src: src && (/^https?:/.test(src) ? src : resolve(src)) }
  })
}

function optimizeFrom(flags: FitFlags): Options['optimize'] {
  const { selfHost, convert, cut, swap, preload, preloadBudget: budget } = flags
  const steps = { selfHost, convert, cut, swap, preload }
  const settings = { budget, characters: flags.keepCharacters, icons: listFlag(flags.keepIcons) }
  if (flags.optimize) return { ...steps, ...settings }
  const hasSetting = Object.values(settings).some(value => value !== undefined)
  if (!hasSetting && !Object.values(steps).includes(false)) return undefined
  throw new UsageError('The flags for the steps of --optimize have no effect without it.')
}

export function optionsFrom(flags: FitFlags): Options {
  const { fit, remote, safariLineHeight, iconStandIns, report, strict, budget } = flags
  const characters = flags.characters === undefined ? undefined : String(flags.characters)
  const faces = listFlag(flags.faces)
  const hasExact = budget !== undefined || characters || faces
  return checkOptions({
    fit,
    headScript: switchFlag(flags.headScript),
    exact: hasExact ? { budget, characters, faces } : undefined,
    remote,
    safariLineHeight,
    iconStandIns,
    report,
    strict,
    fallbacks: listFlag(flags.fallbacks),
    ignoreFamilies: listFlag(flags.ignoreFamilies),
    external: externalFrom(flags.external),
    optimize: optimizeFrom(flags),
    lock: flags.lock && resolve(flags.lock),
  })
}

export function terminal(): Terminal {
  const logger: Terminal = {
    warnings: 0,
    inform: text => console.error(`steadyfont: ${inTermsOfFlags(text)}`),
    warn({ text }) {
      logger.warnings++
      logger.inform(text)
    },
  }
  return logger
}
