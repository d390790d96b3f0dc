import { writeFileSync } from 'node:fs'

const LABELS = {
  none: 'no plugin',
  fontaine: 'fontaine',
  balanced: 'steadyfont',
  exact: 'steadyfont, exact',
}
const [LABEL_WIDTH, PANEL_WIDTH, LONGEST_BAR, ROW_HEIGHT] = [150, 300, 220, 28]

export function drawChart(results, file) {
  const platforms = Object.entries(results)
  const names = Object.keys(LABELS).filter(name => platforms[0][1][name])
  const worst = Math.max(...platforms.flatMap(([, rows]) => names.map(name => rows[name].CLS)))
  const top = row => 62 + row * ROW_HEIGHT
  const panels = platforms.flatMap(([platform, rows], column) => {
    const x = LABEL_WIDTH + column * PANEL_WIDTH
    return [
      `<text x="${x}" y="52" fill="#655f55">${platform}</text>`,
      ...names.map((name, row) => {
        const width = Math.round((LONGEST_BAR * rows[name].CLS) / worst)
        const bar = `<rect x="${x}" y="${top(row)}" width="${width}" height="18" fill="${LABELS[name].startsWith('steadyfont') ? '#1f6b4a' : '#b9b1a1'}"/>`
        return `${bar}<text x="${x + width + 6}" y="${top(row) + 14}">${rows[name].CLS.toFixed(4)}</text>`
      }),
    ]
  })
  writeFileSync(
    file,
    [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${LABEL_WIDTH + platforms.length * PANEL_WIDTH}" height="${top(names.length) + 6}" font-family="Arial, sans-serif" font-size="14" fill="#1d1b18">`,
      '<rect width="100%" height="100%" fill="#faf8f4"/>',
      '<text x="16" y="26" font-weight="bold">Layout shift on published templates when the fonts arrive (mean CLS; lower is better)</text>',
      ...names.map((name, row) => `<text x="16" y="${top(row) + 14}">${LABELS[name]}</text>`),
      ...panels,
      '</svg>\n',
    ].join('\n'),
  )
}
