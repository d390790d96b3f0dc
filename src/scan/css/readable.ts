const PIECE = /"(?:[^"\\]|\\.)*"|url\([^)]*\)|[{};:,]/gs
const INDENT = '  '

/** Lays out the rules that we print, one declaration to a line. Each begins with a line break. */
export function readable(rules: string): string {
  const spread = rules.replace(PIECE, (piece, at: number) => {
    if (piece === '{') return rules[at + 1] === '\n' ? ' {' : ' {\n'
    if (piece === '}') return rules[at - 1] === '}' ? '\n}' : ';\n}'
    if (piece === ';') return ';\n'
    return piece === ':' || piece === ',' ? `${piece} ` : piece
  })

  let depth = 0
  const lines = spread.split('\n').map((line, index, all) => {
    if (line === '}') depth--
    const indented = line && INDENT.repeat(depth) + line
    if (line.endsWith('{')) depth++
    return line.startsWith('@') && all[index - 1] === '}' ? `\n${indented}` : indented
  })
  return `\n${lines.join('\n')}\n`
}
