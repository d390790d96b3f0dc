import type { Plugin } from 'vite'
import type { Options } from '../options/types.ts'
import { vitePlugin } from '../hosts/vite/plugin.ts'
import { checkOptions } from '../options/check.ts'

export default function steadyfont(options?: Options): Plugin {
  return vitePlugin(checkOptions(options))
}
