// Finds the usual range of each of Google's named subsets. Pass the path of
// data/google-fonts-v2.json from the npm package google-font-metadata.
import { readFileSync, writeFileSync } from 'node:fs'
import { groupBy, minBy } from '../src/common/collections.ts'

const fonts = Object.values<{ unicodeRange: Record<string, string> }>(
  JSON.parse(readFileSync(process.argv[2], 'utf8')),
)
const named = fonts
  .flatMap(font => Object.entries(font.unicodeRange))
  .filter(([name]) => /^[a-z]/.test(name))
const subsets = [...groupBy(named, ([name]) => name)].sort().map(([name, entries]) => {
  return [
    name,
    minBy(
      groupBy(entries, ([, range]) => range),
      ([, users]) => -users.length,
    )![0].replaceAll(' ', ''),
  ]
})
writeFileSync(
  new URL('../src/self-host/subsets.json', import.meta.url),
  `${JSON.stringify(Object.fromEntries(subsets), undefined, 1)}\n`,
)
