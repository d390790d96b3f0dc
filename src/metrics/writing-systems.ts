// The writing systems that are fitted beyond Latin, Greek and Cyrillic. To add one, list it here.
// If Android has a font for it that can be measured, also run scripts/generate-word-samples.ts.
import type { Range } from '../common/ranges.ts'

/** The full and PostScript names of installed faces, in order of preference. */
export interface LocalFaces {
  regular: string[]
  bold: string[]
}

export interface WritingSystem {
  name: string
  /** Letters that join must stay in one face, with their marks. */
  characters: Range[]
  /** A font that has all of these is taken to have the writing system. */
  probe: string
  /** Android's font, and the languages whose words both are measured on. */
  measured?: {
    family: string
    names: LocalFaces
    languages: string[]
    /** A regular face under other names, and its width as a share of Android's. */
    otherVersion?: { names: string[]; relativeWidth: number }
  }
  /** Fonts whose widths cannot be measured here. They get the web font's heights alone. */
  unmeasured: LocalFaces
  /** For CJK: the encoding and the first bytes of its common characters, and its name in fonts. */
  common?: { encoding: string; leadBytes: Range; region: RegExp }
}

export const JOINERS: Range = [0x200c, 0x200d]

const ARIAL: LocalFaces = { regular: ['Arial', 'ArialMT'], bold: ['Arial Bold', 'Arial-BoldMT'] }
const CJK_CHARACTERS: Range[] = [
  [0x3000, 0x30ff],
  [0x4e00, 0x9fff],
  [0xac00, 0xd7a3],
  [0xff01, 0xff5e],
]

/** Older files have no "Regular" in their names. A variable one has only its regular name. */
function noto(family: string, languages: string[]): NonNullable<WritingSystem['measured']> {
  const stem = family.replaceAll(' ', '')
  const regular = [family, `${family} Regular`, `${stem}-Regular`, stem]
  const bold = [`${family} Bold`, `${stem}-Bold`, `${stem}-Regular`]
  return { family, languages, names: { regular, bold } }
}

/** Android has only the regular of Noto Sans CJK, so bold ends with that. */
function cjkFaces(region: string, apple: [string, string], windows: string): LocalFaces {
  const family = `Noto Sans CJK ${region.toUpperCase()}`
  const regularNoto = [family, `NotoSansCJK${region}-Regular`]
  return {
    regular: [apple[0], windows, ...regularNoto],
    bold: [apple[1], `${windows} Bold`, `${family} Bold`, ...regularNoto],
  }
}

/** A font has at most one of the CJK entries: the one that it is named for, or else the first. */
export const WRITING_SYSTEMS: WritingSystem[] = [
  {
    name: 'Arabic',
    characters: [[0x600, 0x6ff]],
    probe: 'الم',
    measured: noto('Noto Naskh Arabic', ['ar', 'fa']),
    unmeasured: ARIAL,
  },
  {
    name: 'Hebrew',
    characters: [[0x591, 0x5f4]],
    probe: 'אלה',
    measured: noto('Noto Sans Hebrew', ['he']),
    unmeasured: ARIAL,
  },
  {
    name: 'Thai',
    characters: [[0xe01, 0xe5b]],
    probe: 'การ',
    // Android ships version 1.04. Linux has version 2, whose bold has the same names.
    measured: {
      family: 'Noto Sans Thai',
      languages: ['th'],
      names: {
        regular: ['Noto Sans Thai', 'NotoSansThai'],
        bold: ['Noto Sans Thai Bold', 'NotoSansThai-Bold'],
      },
      otherVersion: {
        names: ['Noto Sans Thai Regular', 'NotoSansThai-Regular'],
        relativeWidth: 0.939,
      },
    },
    unmeasured: { regular: ['Thonburi', 'Tahoma'], bold: ['Thonburi-Bold', 'Tahoma Bold'] },
  },
  {
    name: 'Devanagari',
    characters: [[0x900, 0x97f]],
    probe: 'कर',
    measured: noto('Noto Sans Devanagari', ['hi']),
    unmeasured: {
      regular: ['KohinoorDevanagari-Regular', 'Nirmala UI'],
      bold: ['KohinoorDevanagari-Semibold', 'Nirmala UI Bold'],
    },
  },
  {
    name: 'Korean',
    characters: CJK_CHARACTERS,
    probe: '한',
    unmeasured: cjkFaces(
      'kr',
      ['AppleSDGothicNeo-Regular', 'AppleSDGothicNeo-Bold'],
      'Malgun Gothic',
    ),
    common: { encoding: 'euc-kr', leadBytes: [0xb0, 0xc8], region: /\bKR\b/ },
  },
  {
    name: 'Simplified Chinese',
    characters: CJK_CHARACTERS,
    probe: '们这',
    unmeasured: cjkFaces('sc', ['PingFangSC-Regular', 'PingFangSC-Semibold'], 'Microsoft YaHei'),
    common: { encoding: 'gbk', leadBytes: [0xb0, 0xd7], region: /\b(?:SC|CN)\b/ },
  },
  {
    name: 'Japanese',
    characters: CJK_CHARACTERS,
    probe: 'の込',
    unmeasured: cjkFaces('jp', ['HiraKakuProN-W3', 'HiraKakuProN-W6'], 'Meiryo'),
    common: { encoding: 'euc-jp', leadBytes: [0xb0, 0xcf], region: /\bJP\b/ },
  },
  {
    name: 'Traditional Chinese',
    characters: CJK_CHARACTERS,
    probe: '們這',
    unmeasured: cjkFaces('tc', ['PingFangTC-Regular', 'PingFangTC-Semibold'], 'Microsoft JhengHei'),
    common: { encoding: 'big5', leadBytes: [0xa4, 0xc5], region: /\b(?:TC|HK|TW)\b/ },
  },
]

/** The characters of a CJK national standard that everyday text is written with. */
export function commonCharacters({
  encoding,
  leadBytes: [first, last],
}: NonNullable<WritingSystem['common']>): string {
  const bytes: number[] = []
  for (let lead = first; lead <= last; lead++) {
    // Big5 alone also uses second bytes in the range of ASCII.
    for (let trail = encoding === 'big5' ? 0x40 : 0xa1; trail <= 0xfe; trail++) {
      bytes.push(lead, trail)
    }
  }
  const text = new TextDecoder(encoding).decode(Uint8Array.from(bytes))
  return text.replace(/[^\u4e00-\u9fff\uac00-\ud7a3]/g, '')
}
