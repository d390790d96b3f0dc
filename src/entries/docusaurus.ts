import type { DocusaurusContext } from '../adapters/docusaurus.ts'
import type { Options } from '../options/types.ts'
import { docusaurusPlugin } from '../adapters/docusaurus.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'

export type { Options }

export default function steadyfont(
  context: DocusaurusContext,
  options?: unknown,
): { name: string } {
  // Docusaurus adds `id` to every plugin's options.
  return docusaurusPlugin(context, checkOptions(options as Options, { id: anything }))
}
