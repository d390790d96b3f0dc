import type { PluginCreator } from 'postcss'
import type { Options } from '../options/types.ts'
import { postcssPlugin } from '../hosts/postcss-plugin.ts'
import { checkOptions } from '../options/check.ts'

const steadyfont: PluginCreator<Options> = Object.assign((options?: Options) => postcssPlugin(checkOptions(options)), { postcss: true as const })

export default steadyfont
