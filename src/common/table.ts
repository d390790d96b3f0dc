/** The first row is the heading. Columns of figures are set to the right. */
export function formatTable(rows: string[][]): string {
  const columns = rows[0].map((_, column) => ({
    width: Math.max(...rows.map(row => row[column].length)),
    numeric: rows.slice(1).every(row => /^[\d.,%-]+$/.test(row[column])),
  }))
  const format = (row: string[]): string =>
    row
      .map((cell, at) =>
        columns[at].numeric ? cell.padStart(columns[at].width) : cell.padEnd(columns[at].width),
      )
      .join('  ')
  return rows.map(row => `  ${format(row)}`.trimEnd()).join('\n')
}
