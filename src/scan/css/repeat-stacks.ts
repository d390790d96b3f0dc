// A stylesheet on another host cannot be edited. But its stacks can be repeated directly after
// it, with an override added, and the cascade then gives every element the family that it had.
import type { Edit } from '../../common/edits.ts'
import type { Mention } from './mentions.ts'
import type { Declaration, Stylesheet } from './stylesheet.ts'
import { groupBy } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { applyEdits, moveEdits } from '../../common/edits.ts'
import { isKeyword, isNamedForIcons } from './family-names.ts'
import { isSafeCondition } from './links.ts'
import { canExtend, findMentions } from './mentions.ts'
import { describeStyles } from './styles.ts'
import { preludeOf } from './stylesheet.ts'
import { quote } from './tokens.ts'

/** Given the override for each family that is to have one. It is empty if that is not safe. */
export type RepeatStacks = (overrideFor: (family: string) => string | undefined) => string

const MOST_BYTES = 4000
const CSS_WIDE = /^\s*(?:inherit|initial|unset|revert)\b/i
// What could end a rule or a <style> element, or mean something else in another file.
const UNSAFE = /[{}<;]|\/\*|url\(/i
const CLOSED = /^(?:[^"'\\]|\\.|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')*$/
// These take part in the cascade in ways that a list of declarations does not show.
const OTHER_WAYS = /[{;]\s*all\s*:|@namespace/i

const longhandOf = ({ property }: Declaration): string =>
  property === 'font' ? 'font-family' : property

/** The rest of a shorthand must not be repeated, since later rules may have changed it. */
function valueOf(declaration: Declaration, sheet: Stylesheet, added: Edit[]): string | undefined {
  const { property, start, end } = declaration
  const written = sheet.css.slice(start, end)
  if (property !== 'font' || CSS_WIDE.test(written)) {
    return applyEdits(written, moveEdits(added, -start)).trim()
  }
  const stack = sheet.stackOf(declaration)
  if (!stack?.entries.length || /var\(/i.test(written)) return undefined
  const names = stack.entries.map(({ name, generic, end: at }) => {
    const override = added.find(each => each.at === at)?.text ?? ''
    return (generic ? name : quote(name)) + override
  })
  return names.join() + (/!\s*important/i.test(written) ? '!important' : '')
}

function ruleOf(declaration: Declaration, sheet: Stylesheet, added: Edit[]): string | undefined {
  const { rule } = declaration
  const value = valueOf(declaration, sheet, added)
  if (!rule || rule.atRule || value === undefined) return undefined
  const selector = preludeOf(sheet.css, rule)
  if ([selector, value].some(text => UNSAFE.test(text) || !CLOSED.test(text))) return undefined

  let css = `${selector}{${longhandOf(declaration)}:${value}}`
  for (let outer = rule.parent; outer; outer = outer.parent) {
    const condition = preludeOf(sheet.css, outer)
    if (!/^@(?:media|supports)\b/i.test(condition) || !isSafeCondition(condition)) return undefined
    css = `${condition}{${css}}`
  }
  return `\n${css}`
}

export function stackRepeater(sheet: Stylesheet): RepeatStacks {
  if (OTHER_WAYS.test(sheet.css)) return () => ''
  const families = sheet.faces.map(({ face }) => face.family)
  const styles = describeStyles([sheet], families)
  const mentions = findMentions(sheet, styles).filter(mention => canExtend(mention, styles))
  const byLonghand = groupBy(sheet.declarations, longhandOf)

  // A whole theme may be switched for another, so its text's stacks are never repeated.
  function setsText(declaration: Declaration): boolean {
    const [first] = sheet.stackOf(declaration)?.entries ?? []
    if (!first || isKeyword(first.name) || isNamedForIcons(first.name)) return false
    return !styles.families.has(familyKey(first.name))
  }

  return overrideFor => {
    const additionFor = ({ name, end }: Mention): Edit => ({
      at: end,
      text: `,${quote(overrideFor(name)!)}`,
    })
    const extended = mentions.filter(({ name }) => overrideFor(name) !== undefined)
    const edited = groupBy(extended, ({ declaration }) => declaration)
    // Whatever came after an edited declaration must come after it again.
    const repeated = [...groupBy(edited.keys(), longhandOf)].flatMap(([longhand, [first]]) =>
      byLonghand.get(longhand)!.filter(({ start }) => start >= first.start),
    )
    if (repeated.some(setsText)) return ''
    const rules = repeated.map(each =>
      ruleOf(each, sheet, edited.get(each)?.map(additionFor) ?? []),
    )
    const css = rules.join('')
    return rules.includes(undefined) || css.length > MOST_BYTES ? '' : css
  }
}
