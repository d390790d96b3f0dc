// Measures the free fonts that have the advances of the system fonts. See docs/architecture.md for
// the files it reads. Its argument is the path of Android's variable Roboto.
import type { Settings } from '../src/metrics/shaper.ts'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { fromBuffer } from '@capsizecss/unpack'
import { openFont } from '../src/metrics/font-file.ts'
import { measureWidths } from '../src/metrics/widths.ts'
import { includes } from '../src/common/ranges.ts'

interface Source {
  families: string[]
  file: (style: string) => string
  names: (style: string) => string[]
  variations?: (style: string) => Settings
  regularOnly?: boolean
}

const ROOT = '/usr/share/fonts/truetype'
const LIBERATION = [`${ROOT}/liberation2`, `${ROOT}/liberation`].find(existsSync)
const STYLES = { regular: 'Regular', bold: 'Bold', italic: 'Italic', boldItalic: 'BoldItalic' }
const UNITS_PER_EM = 2048
const SAMPLE = 'the rain in the north is heavier at this time of year, and does not stop'

const spaced = (style: string): string => style.replace('BoldItalic', 'Bold Italic')
const fullName = (family: string, style: string): string =>
  style === 'Regular' ? family : `${family} ${spaced(style)}`
const postScriptName = (family: string, style: string): string =>
  `${family.replaceAll(' ', '')}-${style}`

function desktop(family: string, stem: string, liberation: string, chromeOs: string): Source {
  return {
    families: [family, liberation, chromeOs],
    file: (style: string) => `${LIBERATION}/${postScriptName(liberation, style)}.ttf`,
    // Safari goes by the PostScript name. WebKitGTK goes by the family's, and picks the style.
    names: (style: string) => [
      ...new Set([
        ...(style === 'Regular' ? [family, `${stem}MT`] : [`${stem}-${style}MT`]),
        ...[family, liberation, chromeOs].map(name => fullName(name, style)),
        family,
        liberation,
      ]),
    ],
  }
}

const androidNames = (family: string, style: string): string[] => [
  ...new Set([
    fullName(family, style),
    `${family} ${spaced(style)}`,
    postScriptName(family, style),
  ]),
]

const FONTS: Source[] = [
  desktop('Arial', 'Arial', 'Liberation Sans', 'Arimo'),
  desktop('Times New Roman', 'TimesNewRomanPS', 'Liberation Serif', 'Tinos'),
  desktop('Courier New', 'CourierNewPS', 'Liberation Mono', 'Cousine'),
  {
    families: ['Roboto'],
    file: () => process.argv[2],
    variations: (style: string) => ({
      wght: style.includes('Bold') ? 700 : 400,
      ital: Number(style.includes('Italic')),
    }),
    // Recent versions of Android have one variable file, which answers only to its regular name.
    // One name is enough, and each that a system lacks costs the browser a lookup for every face.
    names: (style: string) => [
      ...new Set([fullName('Roboto', style), postScriptName('Roboto', style), 'Roboto-Regular']),
    ],
  },
  {
    families: ['Noto Serif'],
    file: (style: string) => `${ROOT}/noto/NotoSerif-${style}.ttf`,
    names: (style: string) => androidNames('Noto Serif', style),
  },
  {
    families: ['Droid Sans Mono'],
    file: () => `${ROOT}/noto/NotoMono-Regular.ttf`,
    names: () => ['Droid Sans Mono', 'DroidSansMono'],
    regularOnly: true,
  },
]

async function measure({ file, names, variations }: Source, style: string): Promise<object> {
  const bytes = readFileSync(file(style))
  const font = await openFont(bytes, undefined, true)
  const instance = font.instance(variations?.(style))
  const { advances, kerning } = measureWidths(instance, code => includes(font.characters, code))
  // Some fonts do not state these, and a browser then measures the letter.
  const topOf = (letter: string): number =>
    Math.max(
      ...instance.outlineOf(letter).flatMap(({ values }) => values.filter((_, at) => at % 2)),
    )
  const { xWidthAvg, unitsPerEm } = await fromBuffer(bytes)
  // That mean is for the default of a variable font.
  const besideDefault = instance.widthsOf([SAMPLE])[0] / font.instance().widthsOf([SAMPLE])[0]
  const inUnits = (ems: number): number => Math.round(ems * UNITS_PER_EM)
  return {
    localNames: names(style),
    meanWidth: inUnits((xWidthAvg / unitsPerEm) * besideDefault),
    xHeight: inUnits(instance.xHeight ?? topOf('x')),
    capHeight: inUnits(instance.capHeight ?? topOf('H')),
    advances: advances.map(inUnits),
    kerning: kerning.flatMap((kern, pair) => (kern ? [pair, inUnits(kern)] : [])),
  }
}

const fonts = await Promise.all(
  FONTS.map(async font => {
    const styles = Object.entries(STYLES).slice(0, font.regularOnly ? 1 : undefined)
    const faces = await Promise.all(
      styles.map(async ([key, style]) => [key, await measure(font, style)]),
    )
    return { families: font.families, faces: Object.fromEntries(faces) }
  }),
)
writeFileSync(
  new URL('../src/metrics/data/system-fonts.json', import.meta.url),
  `${JSON.stringify({ unitsPerEm: UNITS_PER_EM, fonts })}\n`,
)
