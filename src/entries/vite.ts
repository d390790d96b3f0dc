import type { Plugin } from 'vite'
import type { Options } from '../options/types.ts'
import { createInstance } from '../adapters/instance.ts'
import { vitePlugin } from '../adapters/vite/plugin.ts'
import { checkOptions } from '../options/check.ts'

export type { Options }

export default function steadyfont(options?: Options): Plugin & Plugin[] {
  return vitePlugin(createInstance(checkOptions(options)))
}
