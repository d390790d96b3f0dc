import type { SourceMap } from '../common/source-maps.ts'
import type { Warning } from '../common/diagnostic.ts'
import type { Document } from '../core/document.ts'
import type { Channel } from '../core/messages.ts'
import type { Options } from '../options/types.ts'
import { resolve } from 'node:path'
import { applyInsertions } from '../common/insertions.ts'
import { mapInsertions } from '../common/source-maps.ts'
import { createBuild } from '../core/build.ts'
import { plan } from '../core/plan.ts'
import { checkOptions } from '../options/check.ts'
import { refuse, text } from '../options/rules.ts'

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
  if (options.fonts ?? options.autoFonts) {
    refuse(
      '`fonts` and `autoFonts` need a bundler to emit their files. ' +
        'Without one, run `steadyfont subset`.',
    )
  }

  const root = resolve(given.root ?? '.')
  const file = resolve(root, given.from ?? 'input.css')
  const document: Document = { id: file, kind: 'css', text: css, origin: { file } }
  const warnings: Warning[] = []
  const files: string[] = []
  const channel: Channel = {
    warn({ code, level, message, family, ...place }) {
      const { file: where = file, line = 1, column = 1 } = place
      warnings.push({ code, level, message, family, file: where, line, column })
    },
    inform() {},
    watch: (path, exists) => exists && files.push(path),
  }

  const build = createBuild(options, { root, isAlone: true })
  const site = await build.index.siteOf([document], {}, 'whole')
  await build.conclude([site], channel)
  const insertions = plan(site, document)
  const map = options.sourcemap === false ? undefined : await mapInsertions(css, insertions, file)
  return { css: applyInsertions(css, insertions), map, warnings, files }
}
