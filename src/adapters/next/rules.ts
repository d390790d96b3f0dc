// The rules that have Turbopack run our loader.
import type { Options } from '../../options/types.ts'
import type { Serving } from './project.ts'
import { fileURLToPath } from 'node:url'
import { sendOptions } from './loader-options.ts'
import { isAtLeast } from './version.ts'

export interface Rules {
  rules?: Record<string, unknown>
  conditions?: Record<string, unknown>
}

const SCRIPTS = /\.[cm]?[jt]sx?$/
// Each script that passes is sent to another process. One that needs an edit names a font property.
const MAY_NEED_EDIT = /font/i

const LOADER = fileURLToPath(new URL('./next-loader.cjs', import.meta.url))

export function turbopackWithLoader(
  given: Rules,
  options: Options,
  version: number[],
  serving: Serving,
): Rules {
  const loaders = [{ loader: LOADER, options: { ...sendOptions(options), serving } }]
  const ofScripts = { path: SCRIPTS, content: MAY_NEED_EDIT }
  // The keys are globs that no user has. Their own rules stay as they are, and come first.
  if (isAtLeast(version, [16])) {
    const condition = { all: [{ not: 'foreign' }, ofScripts] }
    const rules = {
      '*.{js,jsx,ts,tsx,mjs,mts,steadyfont}': { loaders, condition },
      '*.{css,steadyfont}': { loaders, condition: 'development' },
    }
    return { ...given, rules: { ...given.rules, ...rules } }
  }

  const rules = {
    '#steadyfont': { foreign: false, default: { loaders } },
    '*.{css,steadyfont}': { development: { loaders } },
  }
  const conditions = { ...given.conditions, '#steadyfont': ofScripts }
  return { ...given, conditions, rules: { ...given.rules, ...rules } }
}
