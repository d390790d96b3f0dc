import type { SourceMap } from '../common/insertions.ts'
import type { Options } from '../options/types.ts'
import type { Warning } from '../common/warning.ts'
import { resolve } from 'node:path'
import { applyInsertions, mapInsertions } from '../common/insertions.ts'
import { checkOptions } from '../options/check.ts'
import { refuse, text } from '../options/rules.ts'
import { createPipeline } from '../pipeline/index.ts'
import { createJournal } from '../pipeline/journal.ts'
import { isFile } from '../sources/files.ts'

export interface TransformOptions extends Omit<Options, 'fonts' | 'autoFonts'> {
  /** The stylesheet's path, which relative URLs start from. */
  from?: string
  /** The project's folder, where `/` URLs are looked for. The default is the working directory. */
  root?: string
}

export interface TransformResult {
  css: string
  /** Absent only with `sourcemap: false`. */
  map?: SourceMap
  warnings: Warning[]
  /** The font files that were read. */
  files: string[]
}

/** Fits the fonts of one stylesheet, which is taken to be the whole of a site's CSS. */
export async function transformCss(
  css: string,
  given: TransformOptions = {},
): Promise<TransformResult> {
  if (typeof css !== 'string') refuse('`transformCss` takes the CSS as a string.')
  const options = checkOptions(given, { from: text('a path'), root: text('a path') })
  if (options.fonts ?? options.autoFonts)
    refuse(
      '`fonts` and `autoFonts` need a bundler to emit their files. Without one, run `steadyfont subset`.',
    )
  const root = resolve(given.root ?? '.')
  const file = resolve(root, given.from ?? 'input.css')
  const outcome = await createPipeline(options, { root }).edit(css, { file }, { alone: true })
  const journal = createJournal()
  const warnings = journal.record(outcome)
  if (options.strict && warnings.length > 0)
    throw new Error(`[steadyfont] ${warnings.map(({ message }) => message).join('\n')}`)
  journal.printReport(options)
  return {
    css: applyInsertions(css, outcome.insertions),
    map:
      options.sourcemap === false ? undefined : await mapInsertions(css, outcome.insertions, file),
    warnings,
    files: outcome.files.filter(isFile),
  }
}
