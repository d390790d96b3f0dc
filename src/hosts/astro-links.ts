import type { Plugin } from 'vite'
import type { Options } from '../options/types.ts'
import { applyInsertions, mapInsertions } from '../common/insertions.ts'
import { editHtml } from '../pipeline/html-pass.ts'
import { createPipeline } from '../pipeline/index.ts'
import { createJournal } from '../pipeline/journal.ts'

const FRONT_MATTER = /^\s*---[^]*?\n---/

/** Astro's pages never pass through Vite as HTML, so the faces for a `<link>` are put beside it in the component. */
export function astroLinksPlugin(options: Options, root: string): Plugin {
  const pipeline = createPipeline(options, { root })
  const journal = createJournal()
  return {
    name: 'steadyfont:astro-links',
    enforce: 'pre',
    transform: {
      order: 'pre',
      filter: { id: /\.astro$/, code: '//fonts.' },
      async handler(source, file) {
        if (!file.endsWith('.astro')) return undefined
        const markup = source.replace(FRONT_MATTER, script => ' '.repeat(script.length))
        const outcome = await editHtml(markup, { file }, pipeline, { blocks: false })
        for (const { message } of journal.record(outcome))
          this[options.strict ? 'error' : 'warn'](message)
        const insertions = outcome.insertions
          // A quotation mark after the tag means that it stands in a string.
          .filter(({ at, text }) => text.startsWith('<style') && !/["'`]/.test(source[at] ?? ''))
          .map(({ at, text }) => ({
            at,
            text: text.replace('<style', '<style is:inline').replaceAll('\n', ''),
          }))
        return insertions.length > 0
          ? {
              code: applyInsertions(source, insertions),
              map: await mapInsertions(source, insertions, file),
            }
          : undefined
      },
    },
  }
}
