import type { Gatsby, WebpackArguments } from '../adapters/gatsby.ts'
import type { Options } from '../options/types.ts'
import { addToWebpack, finishPages } from '../adapters/gatsby.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'

export type { Options }

// Gatsby adds `plugins` to every plugin's options.
const checked = (given?: Options): Options => checkOptions(given, { plugins: anything })

/** Gatsby calls this when `steadyfont/gatsby` is in its `plugins`. */
export function onCreateWebpackConfig(gatsby: WebpackArguments, given?: Options): void {
  addToWebpack(gatsby, checked(given))
}

/** And this, once it has rendered the pages. */
export function onPostBuild(gatsby: Gatsby, given?: Options): Promise<void> {
  return finishPages(gatsby, checked(given))
}
