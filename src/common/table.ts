/** The first row is the heading. Columns of figures are set to the right. */
export function formatTable(rows: string[][]): string {
  const padders = rows[0].map((_, column) => {
    const width = Math.max(...rows.map(row => row[column].length))
    const isFigures = rows.slice(1).every(row => /^[\d.,%-]+$/.test(row[column]))
    return (cell: string) => (isFigures ? cell.padStart(width) : cell.padEnd(width))
  })
  const lines = rows.map(row => row.map((cell, column) => padders[column](cell)).join('  '))
  return lines.map(line => `  ${line}`.trimEnd()).join('\n')
}
