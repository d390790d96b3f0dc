// Finds the CSS in a piece of HTML, which may start or stop in the middle of a document.

export interface CssInMarkup {
  kind: 'sheet' | 'declarations'
  start: number
  end: number
}

const ATTRIBUTES = `(?:[^<>"']|"[^"]*"|'[^']*')*`
// What these hold is not markup. A hole, which reads `var(…)`, may follow the name.
const RAW_NAME = '(style|script|textarea|title|xmp)(?=[\\s>]|var\\()'
const RAW_ELEMENT = `<${RAW_NAME}(${ATTRIBUTES})>([^]*?)(?:</\\1|$)`
const TAG = new RegExp(`<!--[^]*?(?:-->|$)|${RAW_ELEMENT}|<[a-z](${ATTRIBUTES})(?:>|$)`, 'dgi')
const ATTRIBUTE = /(?<![^\s"'])([^\s"'=]+)\s*=\s*(["'])([^]*?)\2/dg

export function isMarkup(text: string): boolean {
  return /^\s*<[a-z!]/i.test(text) && text.trimEnd().endsWith('>')
}

function styleAttributes(attributes: string, offset: number): CssInMarkup[] {
  const styles = [...attributes.matchAll(ATTRIBUTE)].filter(([, name]) => /^style$/i.test(name))
  return styles.map(({ indices }) => {
    const [start, end] = indices![3]!
    return { kind: 'declarations', start: offset + start, end: offset + end }
  })
}

export function cssInMarkup(html: string): CssInMarkup[] {
  return [...html.matchAll(TAG)].flatMap(({ 1: rawElement, indices }) => {
    const [, , rawAttributes, content, attributes = rawAttributes] = indices!
    if (rawElement?.toLowerCase() !== 'style') {
      return attributes ? styleAttributes(html.slice(...attributes), attributes[0]) : []
    }
    const [start, end] = content!
    return [{ kind: 'sheet', start, end }]
  })
}

/** Leaves the tags and the stylesheets where they are, and blanks what visitors read. */
export function withoutElementText(html: string): string {
  let result = ''
  for (const { 0: tag, index } of html.matchAll(TAG)) {
    if (!tag.startsWith('<!--')) result = result.padEnd(index) + tag
  }
  return result
}
