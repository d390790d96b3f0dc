// Between PostCSS's tree and the text that the pipeline works on.
import type { AnyNode, ChildNode, Declaration, Helpers, Root } from 'postcss'
import type { Edit } from '../../common/edits.ts'
import { groupBy, lastStartingBy } from '../../common/collections.ts'
import { applyEdits, moveEdits } from '../../common/edits.ts'

interface Piece {
  node: AnyNode
  start: number
}

export interface PrintedTree {
  css: string
  /** In the order of the text. */
  pieces: Piece[]
}

export function printTree(root: Root, { stringify }: Helpers): PrintedTree {
  const printed: PrintedTree = { css: '', pieces: [] }
  stringify(root, (text, node) => {
    if (node) printed.pieces.push({ node, start: printed.css.length })
    printed.css += text
  })
  return printed
}

function editValue(node: Declaration, pieceStart: number, edits: Edit[]): void {
  const start = pieceStart + node.prop.length + node.raw('between', 'colon').length
  const written = node.raws.value?.value === node.value ? node.raws.value.raw : node.value
  node.value = applyEdits(written, moveEdits(edits, -start))
}

function addRules(root: Root, after: ChildNode | undefined, css: string, { parse }: Helpers): void {
  // PostCSS ends a statement itself once something follows it.
  const rules = parse(css.replace(/^;/, ''))
  rules.walk(node => void (node.source = (after ?? root).source))
  const nodes = [...rules.nodes]
  const blanks = nodes.map(node => node.raws.before)
  if (after) after.after(nodes)
  else root.prepend(nodes)
  // PostCSS gives each new rule the blank before its neighbour.
  nodes.forEach((node, index) => (node.raws.before = blanks[index]))
}

/** Edits the nodes in place, so that they keep their sources. Only a value can be replaced. */
export function applyToTree(
  root: Root,
  { pieces }: PrintedTree,
  all: Edit[],
  helpers: Helpers,
): void {
  // An insertion belongs to the node that ends there, and a replacement to the one that starts.
  const pieceOf = ({ at, end = at }: Edit): Piece | undefined =>
    lastStartingBy(pieces, end > at ? at : at - 1)
  for (const [piece, edits] of groupBy(all, pieceOf)) {
    const node = piece?.node as ChildNode | undefined
    if (node?.type === 'decl') {
      editValue(node, piece!.start, edits)
    } else if (node?.type === 'atrule' && node.name === 'value') {
      const start = piece!.start + '@value'.length + (node.raws.afterName ?? ' ').length
      const written = node.raws.params?.value === node.params ? node.raws.params.raw : node.params
      node.params = applyEdits(written, moveEdits(edits, -start))
    } else {
      addRules(root, node, edits.map(({ text }) => text).join(''), helpers)
    }
  }
}

/** The files that a `src` with this URL was written in: an inlined `@import`, or a Sass partial. */
export function sourcesOfUrls(root: Root): { value: string; files: string[] }[] {
  const found: { value: string; files: string[] }[] = []
  root.walkDecls(/^src$/i, ({ value, source }) => {
    if (!source?.start) return
    const mapped = source.input.origin(source.start.line, source.start.column)
    const files = [mapped && mapped.file, source.input.file]
    found.push({ value, files: files.filter(file => typeof file === 'string') })
  })
  return found
}
