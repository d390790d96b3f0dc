import type { Options } from '../options/types.ts'
import { astroIntegration } from '../adapters/astro/integration.ts'
import { checkOptions } from '../options/check.ts'

export type { Options }

export default function steadyfont(options?: Options): { name: string; hooks: object } {
  return astroIntegration(checkOptions(options))
}
