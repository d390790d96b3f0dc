const PIECE = /"(?:[^"\\]|\\.)*"|url\([^)]*\)|[{};:,]/gs

/** Lays out the rules that we print, one declaration to a line. */
export function readable(rules: string): string {
  let depth = 0
  const newLine = (): string => `\n${'  '.repeat(depth)}`
  const spread = rules.replace(PIECE, (piece, at: number) => {
    if (piece === '{') depth++
    if (piece === '}') depth--
    if (piece === '{') return ` {${newLine()}`
    if (piece === '}') return rules[at - 1] === '}' ? '}\n' : `;${newLine()}}\n`
    if (piece === ';') return `;${newLine()}`
    return piece === ':' || piece === ',' ? `${piece} ` : piece
  })
  return `\n${spread}`
}
