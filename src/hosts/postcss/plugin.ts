import type { AnyNode, ChildNode, Helpers, Plugin, Root } from 'postcss'
import type { Insertion } from '../../common/insertions.ts'
import type { Options } from '../../options/types.ts'
import type { Outcome } from '../../pipeline/stylesheet-pass.ts'
import type { Location } from '../../sources/locate.ts'
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { groupBy } from '../../common/collections.ts'
import { applyInsertions } from '../../common/insertions.ts'
import { createPipeline } from '../../pipeline/index.ts'
import { createJournal } from '../../pipeline/journal.ts'
import { isFile } from '../../sources/files.ts'
import { pathOfUrl } from '../../sources/locate.ts'
import { createFonts } from '../fonts.ts'

interface Piece {
  node: AnyNode
  start: number
  end: number
}

const FONT_FOLDER = 'steadyfont'
// PostCSS is not told when a build starts, so a pause stands for it.
const PAUSE_BETWEEN_BUILDS_MS = 500

function print(root: Root, { stringify }: Helpers): { css: string; pieces: Piece[] } {
  let css = ''
  const pieces: Piece[] = []
  stringify(root, (text, node) => {
    if (node) pieces.push({ node, start: css.length, end: css.length + text.length })
    css += text
  })
  return { css, pieces }
}

/** Edits the nodes in place, so that they keep their sources for the map. */
function applyToTree(
  root: Root,
  css: string,
  pieces: Piece[],
  insertions: Insertion[],
  { parse }: Helpers,
): void {
  for (const [piece, edits] of groupBy(
    insertions
      .filter(({ text }) => text !== ';')
      .map(({ at, text }) => ({ at, text: text.replace(/^;/, '') })),
    ({ at }) => pieces.find(({ start, end }) => start < at && at <= end),
  )) {
    if (piece?.node.type === 'decl') {
      const { node } = piece
      const start = piece.start + node.prop.length + node.raw('between', 'colon').length
      const length = (node.raws.value?.value === node.value ? node.raws.value.raw : node.value)
        .length
      node.value = applyInsertions(
        css.slice(start, start + length),
        edits.map(({ at, text }) => ({ at: at - start, text })),
      )
      continue
    }
    const rules = parse(edits.map(({ text }) => text).join(''))
    rules.walk(node => {
      node.source = (piece?.node ?? root).source
    })
    // Through the array, since PostCSS would give each rule the blank before its neighbour.
    const nodes = [...rules.nodes]
    const blanks = nodes.map(node => node.raws.before)
    if (piece) (piece.node as ChildNode).after(nodes)
    else root.prepend(nodes)
    nodes.forEach((node, index) => (node.raws.before = blanks[index]))
  }
}

/** An inlined `@import` keeps the URLs that were relative to its own file. */
function locateBesideSource(url: string, root: Root): Location | undefined {
  const paths: string[] = []
  root.walkDecls(/^src$/i, ({ value, source }) => {
    if (source?.input.file && value.includes(url))
      paths.push(resolve(dirname(source.input.file), pathOfUrl(url)))
  })
  const file = url.startsWith('/') ? undefined : paths.find(isFile)
  return file ? { file } : undefined
}

export function postcssPlugin(options: Options, base: string = '/'): Plugin {
  const pipeline = createPipeline(options, { root: process.cwd() })
  const journal = createJournal()
  const fonts = createFonts(pipeline)
  let lastRun = 0

  /** PostCSS cannot emit files, so they go where the site serves files from. */
  async function addFonts(fitted: Outcome, css: string, file: string): Promise<Outcome> {
    if (!fonts.isUsed) return fitted
    const { writeWhole } = await fonts.load()
    const folder =
      ['public', 'static'].map(name => resolve(name)).find(existsSync) ?? resolve('public')
    return fonts.addTo(fitted, css, file, false, ({ name, bytes }) => {
      writeWhole(join(folder, FONT_FOLDER, name), bytes)
      return `${base.replace(/\/$/, '')}/${FONT_FOLDER}/${name}`
    })
  }

  async function run(root: Root, helpers: Helpers): Promise<void> {
    const { result } = helpers
    if (Date.now() - lastRun > PAUSE_BETWEEN_BUILDS_MS) {
      pipeline.forgetScan()
      fonts.forget()
    }
    const { css, pieces } = print(root, helpers)
    const file = resolve(result.opts.from ?? join(process.cwd(), 'index.css'))
    const outcome = await addFonts(
      await pipeline.edit(css, { file, locate: url => locateBesideSource(url, root) }),
      css,
      file,
    )
    lastRun = Date.now()
    journal.record(outcome)
    journal.printReport(options)
    for (const dependency of outcome.files.filter(isFile))
      result.messages.push({
        type: 'dependency',
        plugin: 'steadyfont',
        file: dependency,
        parent: file,
      })
    for (const { message, line } of outcome.warnings) {
      const lineStart = css.split('\n', line - 1).join('\n').length
      const node =
        pieces.find(piece => piece.start >= lineStart && piece.node.type === 'atrule')?.node ?? root
      if (options.strict) throw node.error(message, { plugin: 'steadyfont' })
      node.warn(result, message)
    }
    applyToTree(root, css, pieces, outcome.insertions, helpers)
  }

  return {
    postcssPlugin: 'steadyfont',
    // As late as can be, after Tailwind and nesting. Vite, though, hides the URLs before then.
    prepare: ({ processor }) =>
      processor.plugins.some(
        plugin => 'postcssPlugin' in plugin && plugin.postcssPlugin === 'vite-url-rewrite',
      )
        ? { Once: run }
        : { OnceExit: run },
  }
}
