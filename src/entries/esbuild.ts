import type { Plugin } from 'esbuild'
import type { Options } from '../options/types.ts'
import { esbuildPlugin } from '../hosts/esbuild/plugin.ts'
import { checkOptions } from '../options/check.ts'

export default function steadyfont(options?: Options): Plugin {
  return esbuildPlugin(checkOptions(options))
}
