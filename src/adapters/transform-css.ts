import type { Warning } from '../common/diagnostic.ts'
import type { SourceMap } from '../common/source-maps.ts'
import type { Logger } from '../core/diagnostics/logger.ts'
import type { Document } from '../core/documents/document.ts'
import type { Options } from '../options/types.ts'
import { resolve } from 'node:path'
import { applyEdits } from '../common/edits.ts'
import { mapEdits } from '../common/source-maps.ts'
import { createBuild } from '../core/drivers/build.ts'
import { finishBuild } from '../core/drivers/finish.ts'
import { fitSite } from '../core/drivers/whole-site.ts'
import { checkOptions } from '../options/check.ts'
import { refuse, text } from '../options/rules.ts'

export interface TransformOptions extends Omit<Options, 'fonts' | 'autoFonts' | 'optimize'> {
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
  if (options.fonts ?? options.autoFonts) {
    refuse(
      '`fonts` and `autoFonts` need a bundler to emit their files. ' +
        'Without one, run `steadyfont subset`.',
    )
  }

  if (options.optimize) {
    refuse('`optimize` needs a whole site. Without a bundler, run `steadyfont apply --optimize`.')
  }

  const root = resolve(given.root ?? '.')
  const file = resolve(root, given.from ?? 'input.css')
  const document: Document = { id: file, kind: 'css', text: css, origin: { file } }
  const warnings: Warning[] = []
  const files: string[] = []
  const logger: Logger = {
    warn({ code, level, message, family, ...place }) {
      const { file: where = file, line = 1, column = 1 } = place
      warnings.push({ code, level, message, family, file: where, line, column })
    },
    inform() {},
    watch: (path, exists) => exists && files.push(path),
  }

  const build = createBuild(options, { root, isAlone: true })
  const editsFor = await fitSite(build, [document])
  await finishBuild(build, logger)
  const edits = editsFor(document)
  const map = options.sourcemap === false ? undefined : await mapEdits(css, edits, file)
  return { css: applyEdits(css, edits), map, warnings, files }
}
