import type { Insertion } from '../common/insertions.ts'
import type { Origin } from '../sources/locate.ts'
import type { Pipeline } from './index.ts'
import type { Outcome } from './stylesheet-pass.ts'
import { attributeAsCss, escapeHtml, findHtmlStyles } from '../css/html.ts'
import { servicePlacements } from './placements.ts'
import { joinOutcomes } from './stylesheet-pass.ts'

const RULE_START = 'a{'

/** Fits the fonts that a page links to, and edits its `style` attributes. `blocks` is for hosts that leave `<style>` to us. */
export async function editHtml(
  html: string,
  origin: Origin,
  pipeline: Pipeline,
  { blocks }: { blocks: boolean },
): Promise<Outcome> {
  const styles = findHtmlStyles(html)
  const parts: Promise<Outcome>[] = []
  const add = (outcome: Promise<Outcome>, move: (insertions: Insertion[]) => Insertion[]): void => {
    parts.push(
      outcome.then(result => ({
        ...result,
        insertions: result.insertions.length > 0 ? move(result.insertions) : [],
      })),
    )
  }

  for (const { href, nonce, end } of styles.links) {
    const linked = servicePlacements(href, { at: 0, cause: 0, conditions: [] })
    if (linked.length === 0) continue
    add(pipeline.edit('', origin, { linked }), insertions => {
      const text = `<style${nonce ? ` nonce="${escapeHtml(nonce)}"` : ''}>${insertions.map(insertion => insertion.text).join('')}</style>`
      const isRepeat =
        html.startsWith('<style', end) &&
        html.startsWith('\n@font-face{font-family:', html.indexOf('>', end) + 1)
      return isRepeat ? [] : [{ at: end, text }]
    })
  }
  for (const { start, end } of blocks ? styles.blocks : []) {
    add(pipeline.edit(html.slice(start, end), origin), insertions =>
      insertions.map(({ at, text }) => ({ at: start + at, text })),
    )
  }
  for (const { start, end } of styles.attributes) {
    const css = attributeAsCss(html.slice(start, end))
    if (css === undefined) continue
    add(pipeline.edit(`${RULE_START}${css}}`, origin, { withoutExternal: true }), insertions =>
      insertions.map(({ at, text }) => ({
        at: start + at - RULE_START.length,
        text: escapeHtml(text),
      })),
    )
  }

  return joinOutcomes(await Promise.all(parts))
}
