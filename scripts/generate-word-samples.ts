// Takes words of each writing system from LibreOffice's translations, and measures them in
// Android's font for it. See docs/architecture.md for the packages. Pass the folder of Android's
// own Noto Sans Thai, which differs from Debian's, and then the one that holds `ar` and `he`.
import type { WritingSystem } from '../src/metrics/writing-systems.ts'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { includes } from '../src/common/ranges.ts'
import { openFont } from '../src/metrics/font-file.ts'
import { WRITING_SYSTEMS } from '../src/metrics/writing-systems.ts'

const [thaiFonts, translations = '/usr/lib/libreoffice/program/resource'] = process.argv.slice(2)
const FONTS = '/usr/share/fonts/truetype/noto'
const WORD_COUNT = 480
const UNITS_PER_EM = 200
// Shorter messages are labels, whose words are not those of prose.
const SHORTEST_SENTENCE = 50

/** The translated strings of a gettext catalogue. */
function messagesIn(file: string): string[] {
  const bytes = readFileSync(file)
  return Array.from({ length: bytes.readUInt32LE(8) }, (_, index) => {
    const record = bytes.readUInt32LE(16) + 8 * index
    const start = bytes.readUInt32LE(record + 4)
    return bytes.toString('utf8', start, start + bytes.readUInt32LE(record))
  })
}

function sampleOf(
  language: string,
  { characters }: WritingSystem,
  count: number,
): { words: string[]; spaces: number } {
  const folder = join(translations, language, 'LC_MESSAGES')
  const messages = readdirSync(folder)
    .sort()
    .flatMap(name => messagesIn(join(folder, name)))
  const isInSystem = (word: string): boolean =>
    [...word].every(letter => includes(characters, letter.charCodeAt(0)))
  const sentences = new Set(
    messages.filter(text => text.length >= SHORTEST_SENTENCE && !/[a-z]/i.test(text)),
  )
  const segmenter = new Intl.Segmenter(language, { granularity: 'word' })
  const segments = [...sentences].flatMap(text => [...segmenter.segment(text.replace(/[_~]/g, ''))])
  const words = segments.filter(({ isWordLike, segment }) => isWordLike && isInSystem(segment))
  const spaces = segments.filter(({ segment }) => segment === ' ').length / words.length
  const picked = Array.from(
    { length: count },
    (_, index) => words[Math.floor((index * words.length) / count)],
  )
  return { words: picked.map(({ segment }) => segment), spaces }
}

async function widthsIn(family: string, style: string, words: string[]): Promise<number[]> {
  const folder = family.endsWith('Thai') ? thaiFonts : FONTS
  const font = await openFont(readFileSync(`${folder}/${family.replaceAll(' ', '')}-${style}.ttf`))
  return font
    .instance()
    .widthsOf(words)
    .map(ems => Math.round(ems * UNITS_PER_EM))
}

const writingSystems: Record<string, object> = {}
for (const writingSystem of WRITING_SYSTEMS) {
  if (!writingSystem.measured) continue
  const { family, languages } = writingSystem.measured
  const samples = languages.map(language =>
    sampleOf(language, writingSystem, WORD_COUNT / languages.length),
  )
  const words = samples.flatMap(sample => sample.words)
  writingSystems[writingSystem.name] = {
    words: words.join(' '),
    spaces: Number(samples[0].spaces.toFixed(3)),
    regular: await widthsIn(family, 'Regular', words),
    bold: await widthsIn(family, 'Bold', words),
  }
}
const file = new URL('../src/metrics/data/word-samples.json', import.meta.url)
writeFileSync(file, `${JSON.stringify({ unitsPerEm: UNITS_PER_EM, writingSystems })}\n`)
