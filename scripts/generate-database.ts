// Compiles @capsizecss/metrics into a small table. Which scripts each Google font has comes from
// the npm package google-font-metadata: pass the path of its data/api-response.json.
import { readFileSync, writeFileSync } from 'node:fs'
import { entireMetricsCollection } from '@capsizecss/metrics/entireMetricsCollection'

const subsets = new Map<string, string[]>(
  JSON.parse(readFileSync(process.argv[2], 'utf8')).map(
    (font: { family: string; subsets: string[] }) => [font.family, font.subsets],
  ),
)
const INSTALLED = [
  'Arial',
  'Brush Script',
  'Courier New',
  'Georgia',
  'Helvetica',
  'Helvetica Neue',
  'Lucida Grande',
  'Segoe UI',
  'Tahoma',
  'Times New Roman',
  'Trebuchet MS',
  'Verdana',
]

function latinOf(family: string, installed: boolean): 'extended' | 'basic' | 'none' {
  const has = subsets.get(family) ?? (installed ? ['latin', 'latin-ext'] : ['latin'])
  // Barcode fonts are listed as Latin, and have only part of it.
  if (!has.includes('latin') || /Barcode/.test(family)) return 'none'
  return has.includes('latin-ext') ? 'extended' : 'basic'
}

const lines = Object.values(entireMetricsCollection).map(font => {
  const installed =
    INSTALLED.some(name => font.familyName.startsWith(name)) && !subsets.has(font.familyName)
  let previous = ''
  const variants = Object.entries(font.variants).map(([name, variant]) => {
    const vertical = [variant.unitsPerEm, variant.ascent, variant.descent, variant.lineGap].join()
    const fields = [
      `${Number.parseInt(name) || 400}${name.endsWith('italic') ? 'i' : ''}`,
      variant.xWidthAvg,
      vertical === previous ? '' : vertical,
    ]
    previous = vertical
    return [...fields, ...(installed ? [variant.fullName, variant.postscriptName] : [])]
      .join(':')
      .replace(/:$/, '')
  })
  return [font.familyName, font.category, latinOf(font.familyName, installed), ...variants].join(
    '|',
  )
})
writeFileSync(
  new URL('../src/metrics/data/database.json', import.meta.url),
  `${JSON.stringify(lines.sort(), undefined, 1)}\n`,
)
