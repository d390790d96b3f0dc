// Counts characters and pairs in each kind of text that pages hold. See docs/architecture.md for
// the packages it reads.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { FITTED_CHARACTERS } from '../src/fit/alphabets.ts'
import { includes } from '../src/common/ranges.ts'

const FORTUNES = '/usr/share/games/fortunes'
const GUIDE = '/usr/share/doc/installation-guide-amd64'
const ENGLISH_FORTUNES = [
  'art',
  'education',
  'food',
  'humorists',
  'law',
  'literature',
  'medicine',
  'people',
  'politics',
  'science',
  'sports',
  'wisdom',
  'work',
]
// Always measured, however rare in the sources: ASCII aside, common signs and the letters of
// Turkish, Nordic and Ukrainian.
const ALWAYS = '\u00A0£©«°·»–—‘’“”„•…€ĞğİıŞşÅåÆæØøŐőŰűЄєІіЇї'
const SAMPLE_LENGTH = 400_000
const PER = 100_000
const RAREST_CHARACTER = 10
const RAREST_PAIR = 40

function prose(paragraphs: string[]): string {
  const clean = paragraphs
    .map(text => text.normalize().replace(/\s+/g, ' ').trim())
    .filter(text => text.length > 80 && text.replace(/[^\p{Ll} ]/gu, '').length > 0.9 * text.length)
    // Half of the web's text has typographic marks, and the sources have almost none.
    .map((text, index) =>
      index % 2
        ? text
        : text
            .replaceAll("'", '’')
            .replaceAll('--', '—')
            .replace(/"([^"]*)"/g, '“$1”'),
    )
  const step = Math.ceil(clean.join(' ').length / SAMPLE_LENGTH)
  return clean.filter((_, index) => index % step === 0).join(' ')
}

function fortunes(folder: string, names = readdirSync(join(FORTUNES, folder)).sort()): string {
  const files = names
    .map(name => join(FORTUNES, folder, name))
    .filter(file => !/\.(?:dat|u8)$/.test(file) && statSync(file).isFile())
  return prose(
    files.flatMap(file =>
      readFileSync(file, 'utf8')
        .replace(/^\s+--.*$/gm, '')
        .split(/^%$/m),
    ),
  )
}

function guide(language: string): string {
  const pages = readdirSync(join(GUIDE, language))
    .sort()
    .filter(name => name.endsWith('.html'))
  const paragraphs = pages.flatMap(name => [
    ...readFileSync(join(GUIDE, language, name), 'utf8').matchAll(/<p>([^]*?)<\/p>/g),
  ])
  return prose(paragraphs.map(match => match[1].replace(/<code[^]*?<\/code>|<[^>]*>|&\w+;/g, '')))
}

/** Prices, counts and years, with leading digits as Benford's law has them. */
function figures(): string {
  return Array.from({ length: 6000 }, (_, index) => {
    const value = 10 ** (((index * Math.SQRT2) % 5) + 0.5)
    return index % 8
      ? value.toLocaleString('en-US', { maximumFractionDigits: index % 3 })
      : String(1960 + (index % 67))
  }).join(' ')
}

const english = `${fortunes('.', ENGLISH_FORTUNES)} ${guide('en').slice(0, SAMPLE_LENGTH / 3)}`
const [german, polish, czech] = [
  `${fortunes('de')} ${guide('de')}`,
  fortunes('pl'),
  `${fortunes('cs')} ${guide('cs')}`,
]
const [russian, greek] = [
  `${fortunes('ru')} ${guide('ru').slice(0, SAMPLE_LENGTH / 3)}`,
  guide('el'),
]
const capitals = (text: string): string => text.toUpperCase()

// The shares are a judgement of how much of the web's layout each kind decides, not a measurement.
const TEXTS: [name: string, kind: string, share: number, text: string][] = [
  ['English', 'prose', 45, english],
  ['German', 'prose', 5, german],
  ['French', 'prose', 4, guide('fr')],
  ['Spanish', 'prose', 4, `${fortunes('es')} ${guide('es')}`],
  ['Portuguese', 'prose', 2, guide('pt')],
  ['Italian', 'prose', 2, `${fortunes('it')} ${guide('it')}`],
  ['Polish', 'prose', 2, polish],
  ['Czech', 'prose', 1, czech],
  ['Romanian', 'prose', 0.5, guide('ro')],
  ['Vietnamese', 'prose', 1, guide('vi')],
  ['Russian', 'prose', 5, russian],
  ['Greek', 'prose', 2, greek],
  ['English titles', 'label', 5, english.replace(/(?<= )[a-z](?=[a-z]{3})/g, capitals)],
  ['English capitals', 'label', 9, capitals(english)],
  ['European capitals', 'label', 1, capitals(`${german} ${polish} ${czech} ${guide('fr')}`)],
  ['Russian capitals', 'label', 1, capitals(russian)],
  ['Greek capitals', 'label', 0.5, capitals(greek)],
  ['Figures', 'label', 5, figures()],
]

function count(text: string, length: 1 | 2, rarest: number): Map<string, number> {
  const counts = new Map<string, number>()
  for (let at = 0; at + length <= text.length; at++) {
    counts.set(text.slice(at, at + length), (counts.get(text.slice(at, at + length)) ?? 0) + 1)
  }
  const rates = [...counts].map(([key, seen]): [string, number] => [
    key,
    Math.round((seen / text.length) * PER),
  ])
  return new Map(
    rates.filter(
      ([key, rate]) =>
        rate >= rarest &&
        [...key].every(character => includes(FITTED_CHARACTERS, character.codePointAt(0)!)),
    ),
  )
}

const counted = TEXTS.map(([name, kind, share, text]) => ({
  name,
  kind,
  share,
  characters: count(text, 1, RAREST_CHARACTER),
  pairs: count(text, 2, RAREST_PAIR),
}))
const ascii = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index))
const characters = [
  ...new Set([...ascii, ...ALWAYS, ...counted.flatMap(text => [...text.characters.keys()])]),
].sort()
const pairs = [...new Set(counted.flatMap(text => [...text.pairs.keys()]))].sort()
const sparse = (rates: Map<string, number>, keys: string[]): number[] =>
  keys.flatMap((key, index) => (rates.has(key) ? [index, rates.get(key)!] : []))

writeFileSync(
  new URL('../src/metrics/data/text-statistics.json', import.meta.url),
  `${JSON.stringify({
    characters: characters.map(character => character.codePointAt(0)),
    pairs: pairs.flatMap(pair => [...pair].map(character => characters.indexOf(character))),
    per: PER,
    texts: counted.map(text => ({
      ...text,
      characters: sparse(text.characters, characters),
      pairs: sparse(text.pairs, pairs),
    })),
  })}\n`,
)
console.log(
  `${characters.length} characters and ${pairs.length} pairs. Now run ` +
    `generate-system-fonts.ts, whose tables follow their order.`,
)
