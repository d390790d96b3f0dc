import type { Plugin } from 'esbuild'
import type { Options } from '../options/types.ts'
import { createInstance, NAME } from '../adapters/instance.ts'
import { esbuildSetup } from '../adapters/esbuild/plugin.ts'
import { checkOptions } from '../options/check.ts'

export type { Options }

export default function steadyfont(options?: Options): Plugin {
  const instance = createInstance(checkOptions(options))
  return { name: NAME, setup: build => esbuildSetup(build, instance) }
}
