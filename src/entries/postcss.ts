import type { PluginCreator } from 'postcss'
import type { Options } from '../options/types.ts'
import { postcssPlugin } from '../adapters/postcss/plugin.ts'
import { checkOptions } from '../options/check.ts'
import { text } from '../options/rules.ts'

export type { PostcssOptions as Options }

interface PostcssOptions extends Options {
  /**
   * The path that the public folder is served under, for the files of `fonts` and `autoFonts`.
   * @default '/'
   */
  base?: string
}

function create(options?: PostcssOptions): ReturnType<typeof postcssPlugin> {
  const checked = checkOptions(options, { base: text("a path such as '/docs/'") })
  return postcssPlugin(checked, options?.base)
}

const steadyfont: PluginCreator<PostcssOptions> = Object.assign(create, { postcss: true as const })

export default steadyfont
