// Writes each override's name after its family, as the code around it needs it written.
import type { Edit } from '../../common/edits.ts'
import type { NameInScript, ScriptScan } from './types.ts'
import { familyKey } from '../../common/faces.ts'

// A CSS escape means the same inside any quotes, in HTML and in JSX. So whatever could end one of
// those is written as an escape, and only its backslash depends on the kind of literal.
const UNSAFE_IN_QUOTES = /[^\p{L}\p{M}\p{N} _.,+-]/gu
const UNSAFE_IN_WORDS = /[^\p{L}\p{M}\p{N} _-]|(?<=^| )(?:\d|-(?!\p{L}))|(?<=^| ) | $/gu

function cssEscape(character: string): string {
  return `\\${character.codePointAt(0)!.toString(16)} `
}

/** Follows the family's own quoting, which is known to be right where it stands. */
function writtenAfter({ quoteMark, isInJsx }: NameInScript, override: string): string {
  const css = override.replace(quoteMark ? UNSAFE_IN_QUOTES : UNSAFE_IN_WORDS, cssEscape)
  const written = isInJsx ? css : css.replaceAll('\\', '\\\\')
  return `, ${quoteMark}${written}${quoteMark}`
}

export function scriptEdits(
  scan: ScriptScan,
  overrideFor: (name: NameInScript) => string | undefined,
): Edit[] {
  const edits: Edit[] = []
  const overrideKeys = new Set<string>()
  for (const name of scan.names) {
    // An override that is there already follows its family, and gets no override of its own.
    const override = !overrideKeys.has(familyKey(name.family)) && overrideFor(name)
    if (!override) continue
    const key = familyKey(override)
    if (name.stack.some(other => familyKey(other) === key)) overrideKeys.add(key)
    else edits.push({ at: name.at, text: writtenAfter(name, override) })
  }
  return edits
}
