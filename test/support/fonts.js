// Real fonts, and ways to repack and damage them.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { brotliCompressSync, constants } from 'node:zlib'
import subsetFont from 'subset-font'

const PACKAGES = fileURLToPath(new URL('../../node_modules', import.meta.url))

export const packageFile = path => readFileSync(join(PACKAGES, path))
export const fontsource = (id, variant = 'latin-400-normal', format = 'woff2') =>
  packageFile(`@fontsource/${id}/files/${id}-${variant}.${format}`)
export const variable = (id, variant = 'latin-wght-normal') =>
  packageFile(`@fontsource-variable/${id}/files/${id}-${variant}.woff2`)
export const toTrueType = font =>
  subsetFont(font, undefined, { keepAllGlyphs: true, targetFormat: 'truetype' })

export const POPPINS = fontsource('poppins')
export const POPPINS_BOLD = fontsource('poppins', 'latin-700-normal')
export const POPPINS_ITALIC = fontsource('poppins', 'latin-400-italic')
export const LORA = fontsource('lora')
export const OPENTYPE = packageFile('source-code-pro/OTF/SourceCodePro-Regular.otf')

const uint32 = (...values) =>
  Buffer.from(values.flatMap(value => [value >>> 24, value >>> 16, value >>> 8, value]))

export function tablesOf(sfnt) {
  return Object.fromEntries(
    Array.from({ length: sfnt.readUInt16BE(4) }, (_, index) => {
      const at = 12 + 16 * index
      return [
        sfnt.toString('latin1', at, at + 4),
        Buffer.from(
          sfnt.subarray(
            sfnt.readUInt32BE(at + 8),
            sfnt.readUInt32BE(at + 8) + sfnt.readUInt32BE(at + 12),
          ),
        ),
      ]
    }),
  )
}

export function packSfnt(tables, start = 0) {
  const entries = Object.entries(tables)
    .filter(([, table]) => table)
    .sort(([a], [b]) => (a < b ? -1 : 1))
  const padded = entries.map(([, table]) => Buffer.concat([table, Buffer.alloc(-table.length & 3)]))
  let offset = start + 12 + 16 * entries.length
  const directory = entries.map(([tag, table], index) =>
    Buffer.concat([
      Buffer.from(tag),
      uint32(0, (offset += padded[index].length) - padded[index].length, table.length),
    ]),
  )
  return Buffer.concat([uint32(0x10000, entries.length << 16, 0), ...directory, ...padded])
}

export function packCollection(...sfnts) {
  const parts = []
  const offsets = []
  for (const sfnt of sfnts) {
    offsets.push(12 + 4 * sfnts.length + Buffer.concat(parts).length)
    parts.push(packSfnt(tablesOf(sfnt), offsets.at(-1)))
  }
  return Buffer.concat([Buffer.from('ttcf'), uint32(0x10000, sfnts.length, ...offsets), ...parts])
}

function base128(value) {
  const digits = [value & 127]
  while ((value >>>= 7) > 0) digits.unshift((value & 127) | 128)
  return digits
}

/** One font or a collection, with no table transformed. `lengthOf` can lie about a table's size. */
export function packWoff2(fonts, lengthOf = table => table.length) {
  const entries = fonts.flatMap(tables => Object.entries(tables))
  const data = brotliCompressSync(Buffer.concat(entries.map(([, table]) => table)), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 1 },
  })
  const directory = entries.map(([tag, table]) =>
    Buffer.from([
      /glyf|loca/.test(tag) ? 255 : 63,
      ...Buffer.from(tag),
      ...base128(lengthOf(table)),
    ]),
  )
  let index = 0
  const members = fonts.map(tables =>
    Buffer.from([
      Object.keys(tables).length,
      0,
      1,
      0,
      0,
      ...Object.keys(tables).map(() => index++),
    ]),
  )
  const collection =
    fonts.length > 1 ? [uint32(0x10000), Buffer.from([fonts.length]), ...members] : []
  const flavour = fonts.length > 1 ? Buffer.from('ttcf') : uint32(0x10000)
  return Buffer.concat([
    Buffer.from('wOF2'),
    flavour,
    uint32(0, entries.length << 16, 0, data.length),
    Buffer.alloc(24),
    ...directory,
    ...collection,
    data,
  ])
}

/** A font that says nothing about itself: no names and no classification. */
export async function anonymous(font) {
  const tables = tablesOf(await toTrueType(font))
  tables['OS/2'].fill(0, 30, 42)
  return packSfnt({ ...tables, name: undefined })
}
