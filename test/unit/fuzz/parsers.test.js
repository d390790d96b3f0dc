// The parsers that we wrote, on damaged input, each held to something that owes nothing to it.
import { tokenize, tokenTypes } from 'css-tree'
import fc from 'fast-check'
import subsetFont from 'subset-font'
import { expect, test } from 'vitest'
import { Problem } from '../../../src/common/problem.ts'
import { unpack } from '../../../src/metrics/sfnt/container.ts'
import { readKernTable } from '../../../src/metrics/sfnt/kern.ts'
import { readNames } from '../../../src/metrics/sfnt/names.ts'
import { parseStylesheet } from '../../../src/scan/css/stylesheet.ts'
import { walk } from '../../../src/scan/css/walk.ts'
import { LORA, packageFile, packCollection, packWoff2, tablesOf } from '../../support/fonts.js'
import { damage, damaged, garbled, runs, TIMEOUT } from './mutations.js'

const [sfnt, woff, woff2] = await Promise.all(
  ['truetype', 'woff', 'woff2'].map(targetFormat => subsetFont(LORA, 'AVo', { targetFormat })),
)

test('a font container gives its tables, or says that it is damaged', { timeout: TIMEOUT }, () => {
  const tables = tablesOf(sfnt)
  const files = [sfnt, woff, woff2, packCollection(sfnt, sfnt), packWoff2([tables, tables])]
  const outcomes = new Set()

  function read(file, changes) {
    try {
      const fonts = unpack(damaged(file, changes))
      if (fonts.length === 0) throw new Error('It gave no font.')
      for (const { tags, get } of fonts) {
        if (!tags.every(tag => get(tag) instanceof DataView)) throw new Error('It lost a table.')
        readNames(get('name'))
      }
      outcomes.add(`${files.indexOf(file)} read`)
    } catch (error) {
      const isZlib = /^(?:Z_|ERR__)/.test(error.code)
      if (!(error instanceof Problem || error instanceof RangeError || isZlib)) throw error
      outcomes.add(`${files.indexOf(file)} refused`)
    }
  }
  fc.assert(fc.property(fc.constantFrom(...files), damage, read), runs(3000))
  expect(outcomes.size).toBe(2 * files.length)
})

test('a collection whose fonts all claim the most tables is refused before they are read', () => {
  const file = Buffer.alloc(2 ** 21)
  file.write('ttcf\0\x01\0\0\0\0\x04\0', 'latin1')
  for (let index = 0; index < 1024; index++) file.writeUInt32BE(8192, 12 + 4 * index)
  file.writeUInt16BE(0xffff, 8192 + 4)
  expect(() => unpack(file)).toThrow('too many tables')
})

test('the kern reader gives what the table holds, and never fails', { timeout: TIMEOUT }, () => {
  const { kern } = tablesOf(packageFile('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'))
  const original = kern.subarray(0, 18 + 6 * 40)
  const outcomes = new Set()

  function read(changes) {
    const table = damaged(original, changes)
    const kerning = readKernTable(new DataView(table.buffer, table.byteOffset, table.length))
    outcomes.add(Boolean(kerning))
    const records = Array.from(
      { length: kerning ? table.readUInt16BE(10) : 0 },
      (_, index) => index,
    )
      .slice(0, Math.floor((table.length - 18) / 6))
      .map(index => table.subarray(18 + 6 * index))
    return records.every(record => {
      const last = records.findLast(other => other.readUInt32BE(0) === record.readUInt32BE(0))
      return kerning(record.readUInt16BE(0), record.readUInt16BE(2)) === last.readInt16BE(4)
    })
  }
  fc.assert(fc.property(damage, read), runs(1000))
  expect(outcomes.size).toBe(2)
})

const SHEETS = [
  '@import url(a.css) print;@font-face{font-family:"A;}";src:url(a\\).woff2),url("b(.ttf")}',
  "a{color:red}b[c='{']{top:0}/* } */@media (min-width:1px){p{font:1em/2 A,serif;top:0}}i{x:y}",
  ':root{--font:A, B;--set:{a:b;c:d};x:url(data:a;b,{})}a{&:hover{font-family:var(--font,A)}}',
  'a\\{b{top:calc((1px) * 2)}p{content:"a\\\nb";font-family:A}\r\n@layer a,b;q{top:0;font:0/0 a}',
]
const PIECES = [
  ...'{}();:"\'\\/*@,-\n\r\f \0é',
  '/*',
  '*/',
  'url(',
  'URL( ',
  '--',
  'font',
  '\\\r\n',
]

function stepsOf(css, caresFor) {
  const steps = []
  walk(css, {
    caresFor,
    statement: (start, end, parent) => steps.push({ start, end, parent: parent?.start }),
    blockEnd: ({ start }, end = css.length + 1) =>
      steps.push({ start, end: end - 1, isBlock: true }),
  })
  return steps
}

/** Where a browser's tokenizer finds the punctuation that can end a statement. */
function endsIn(css) {
  const ends = new Set([css.length])
  const types = [tokenTypes.Semicolon, tokenTypes.RightCurlyBracket]
  tokenize(css, (type, start, end) => {
    if (types.includes(type)) ends.add(start)
    const isOpenComment = type === tokenTypes.Comment && !css.includes('*/', start + 2)
    if (isOpenComment) ends.add(start)
    // In a faulty URL, css-tree skips one character too many after an escape.
    if (type === tokenTypes.BadUrl) fc.pre(!css.slice(start, end).includes('\\'))
  })
  return ends
}

test('the CSS walker splits no string, comment or URL', { timeout: TIMEOUT }, () => {
  let faces = 0
  function read(css) {
    const [steps, ends] = [stepsOf(css), endsIn(css)]
    expect(steps.filter(({ start, end }) => start > end || !ends.has(end))).toEqual([])
    // Passing over rules is only a short cut.
    const onFonts = all => all.filter(({ start, end }) => css.slice(start, end).includes('font'))
    expect(onFonts(stepsOf(css, /font/g))).toEqual(onFonts(steps))
    faces += parseStylesheet(css).faces.length
  }
  fc.assert(fc.property(garbled(SHEETS, PIECES), read), runs(3000))
  expect(faces).toBeGreaterThan(0)
})
