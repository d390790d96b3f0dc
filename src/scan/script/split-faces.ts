// People and compilers split a rule over several strings, as in `"url(".concat(file, ")")`.
// Read apart, its `font-family` would pass for a stack, and an edit there would break the font.
import type { ScriptToken } from './literals.ts'
import { FONT_FILE } from '../../common/file-kinds.ts'
import { writtenText } from './literals.ts'

const OPEN_FACE = /@font-face\s*(?:\{[^{}]*)?$/i
// How far the end of a rule is looked for.
const MOST_TOKENS = 200

/** The strings that finish the rule which the token at `index` leaves open. */
function restOfRule(code: string, tokens: ScriptToken[], index: number): ScriptToken[] {
  const rest: ScriptToken[] = []
  let text = writtenText(code, tokens[index])
  let end = tokens[index].pieces.at(-1)!.end
  for (const token of tokens.slice(index + 1, index + MOST_TOKENS)) {
    if (!OPEN_FACE.test(text)) break
    if (token.type !== 'string' || token.pieces[0].start < end) continue
    const written = writtenText(code, token)
    // It is an argument, as in `require('./a.woff2')`.
    if (FONT_FILE.test(written)) continue
    rest.push(token)
    text += written
    end = token.pieces.at(-1)!.end
  }
  return /@font-face\s*\{/i.test(text) ? rest : []
}

/** Makes one token of the strings of each such rule, with a hole between each two. */
export function joinSplitFaces(code: string, tokens: ScriptToken[]): void {
  if (!/@font-face/i.test(code)) return
  for (const [index, token] of tokens.entries()) {
    if (token.type !== 'string' || !OPEN_FACE.test(writtenText(code, token))) continue
    for (const later of restOfRule(code, tokens, index)) {
      token.pieces.at(-1)!.isOpen = true
      token.pieces.push(...later.pieces)
      later.type = 'other'
    }
  }
}
