// The README's picture: what a visitor sees over time, without and with `optimize`.
import { writeFileSync } from 'node:fs'
import { mean } from '../swap.js'
import { combine } from './tables.js'

const LABELS = { none: 'no plugin', optimize: 'optimize' }
const [LEFT, WIDTH, BAR_HEIGHT, ROW_HEIGHT] = [100, 630, 30, 40]
const topOf = row => 44 + row * ROW_HEIGHT

export function drawTimeline(runs, file) {
  const rows = Object.entries(LABELS).map(([name, label]) => {
    const figures = combine(
      runs.filter(run => run.name === name),
      mean,
    )
    const paint = figures['first paint ms']
    return { label, paint, fontsIn: paint + figures['wait ms'] }
  })
  const seconds = Math.ceil(Math.max(...rows.map(row => row.fontsIn)) / 1000 + 0.7)
  const xOf = ms => Math.round(LEFT + (WIDTH * ms) / (seconds * 1000))

  function span(row, [from, to], text, fill, ink) {
    const [x, y, width] = [xOf(from), topOf(row), xOf(to) - xOf(from)]
    const bar = `<rect x="${x}" y="${y}" width="${width}" height="${BAR_HEIGHT}" fill="${fill}"/>`
    const fits = width > text.length * 7
    return fits ? `${bar}<text x="${x + 8}" y="${y + 20}" fill="${ink}">${text}</text>` : bar
  }
  const bars = rows.flatMap(({ label, paint, fontsIn }, row) => [
    `<text x="16" y="${topOf(row) + 20}">${label}</text>`,
    span(row, [0, paint], 'blank page', '#e8e3d8', '#655f55'),
    span(row, [paint, fontsIn], 'waiting for fonts', '#d9822b', '#1d1b18'),
    span(row, [fontsIn, seconds * 1000], 'fonts are in', '#1f6b4a', '#fff'),
  ])
  const axis = topOf(rows.length) + 10
  const ticks = Array.from(
    { length: seconds + 1 },
    (_, second) =>
      `<text x="${xOf(second * 1000)}" y="${axis}" text-anchor="middle">${second} s</text>`,
  )
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${LEFT + WIDTH + 20}" height="${axis + 12}" font-family="Arial, sans-serif" font-size="14" fill="#1d1b18">`,
    '<rect width="100%" height="100%" fill="#faf8f4"/>',
    '<text x="16" y="26" font-weight="bold">A first visit over slow 4G (mean of the published templates)</text>',
    ...bars,
    ...ticks,
    '</svg>\n',
  ]
  writeFileSync(file, lines.join('\n'))
}
