// The family names in a text that is surely CSS.
import type { StackEntry } from '../css/stack.ts'
import type { Role } from './places/role.ts'
import type { Entry } from './reading.ts'
import type { Text } from './syntax/texts.ts'
import type { NameInScript } from './types.ts'
import { readAs } from './reading.ts'
import { locate, UNKNOWN } from './syntax/texts.ts'
import { isFamilyName, looksLikeWebFont } from '../css/stack.ts'

export function isWrittenOut(entry: StackEntry): boolean {
  return isFamilyName(entry) && !entry.name.includes(UNKNOWN)
}

function namesInStack(entries: Entry[], text: Text, code: string): NameInScript[] {
  const stack = entries.map(entry => entry.name)
  return entries.flatMap((entry, index) => {
    const last = isWrittenOut(entry) && locate(text, entry.last, entry.end)
    if (!last) return []
    return {
      family: entry.name,
      at: last.end,
      mayBeWebFont: looksLikeWebFont(entry, index === 0),
      stack,
      quoteMark: entry.quoted ? code.slice(last.start, last.end) : '',
      isInJsx: last.isInJsx,
    }
  })
}

/** A text with several uses has only the names that are names in each of them. */
export function namesIn(text: Text, roles: Role[], code: string): NameInScript[] {
  const [first = [], ...others] = roles.map(role =>
    readAs(text.value, role).stacks.flatMap(entries => namesInStack(entries, text, code)),
  )
  const isIn = (names: NameInScript[], { at, family }: NameInScript): boolean =>
    names.some(other => other.at === at && other.family === family)
  return first.filter(name => others.every(names => isIn(names, name)))
}
