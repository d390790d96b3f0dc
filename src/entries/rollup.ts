import type { Plugin } from 'rollup'
import type { Options } from '../options/types.ts'
import { createPlugin } from '../adapters/factory.ts'
import { checkOptions } from '../options/check.ts'

export type { Options }

export default function steadyfont(options?: Options): Plugin {
  return createPlugin().rollup(checkOptions(options))
}
