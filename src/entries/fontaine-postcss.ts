import type { Plugin, PluginCreator } from 'postcss'
import type { Options } from '../options/types.ts'
import { withFontaineName } from '../adapters/fontaine-name.ts'
import { postcssPlugin } from '../adapters/postcss/plugin.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'

export type { Options }

function create(options?: Options): Plugin {
  return postcssPlugin(withFontaineName(checkOptions(options, { css: anything })))
}

const fontaine: PluginCreator<Options> = Object.assign(create, { postcss: true as const })

export default fontaine
