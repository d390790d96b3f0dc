// Reads the list of tables at the start of a WOFF2 file.
import { tagAt, times, viewOf } from './views.ts'

interface TableRecord {
  tag: string
  /** In the unpacked data. */
  start: number
  length: number
}

export interface Woff2Directory {
  fonts: TableRecord[][]
  /** Of the unpacked data. */
  size: number
  packed: DataView
}

// WOFF2 numbers these tags instead of spelling them.
const KNOWN_TAGS = [
  'cmapheadhheahmtxmaxpnameOS/2postcvt fpgmglyflocaprepCFF VORGEBDTEBLCgasphdmxkernLTSH',
  'PCLTVDMXvheavmtxBASEGDEFGPOSGSUBEBSCJSTFMATHCBDTCBLCCOLRCPALSVG sbixacntavarbdatbloc',
  'bslncvarfdscfeatfmtxfvargvarhstyjustlcarmortmorxopbdproptrakZapfSilfGlatGlocFeatSill',
].join('')
const SPELLED_TAG = 63
const HEADER_SIZE = 48

export function readWoff2Directory(file: DataView, maxFonts: number): Woff2Directory {
  let at = HEADER_SIZE
  let size = 0
  const byte = (): number => file.getUint8(at++)

  function base128(): number {
    for (let value = 0, count = 0; count < 5; count++) {
      const next = byte()
      value = value * 128 + (next & 127)
      if (next < 128) return value
    }
    throw new RangeError('number too long')
  }

  function packedUint16(): number {
    const code = byte()
    if (code < 253) return code
    if (code === 253) return byte() * 256 + byte()
    return byte() + (code === 255 ? 253 : 506)
  }

  function readRecord(): TableRecord {
    const flags = byte()
    const number = flags & 63
    const isSpelled = number === SPELLED_TAG
    const tag = isSpelled
      ? String.fromCharCode(...times(4, byte))
      : KNOWN_TAGS.substr(number * 4, 4)
    const plainVersion = tag === 'glyf' || tag === 'loca' ? 3 : 0
    const isTransformed = flags >> 6 !== plainVersion
    const plainLength = base128()
    const length = isTransformed ? base128() : plainLength
    size += length
    return { tag: isTransformed ? `${tag}*` : tag, start: size - length, length }
  }

  function readCollection(records: TableRecord[]): TableRecord[][] {
    // Past the collection's version, and below past each font's flavour.
    at += 4
    const count = packedUint16()
    if (count === 0 || count > maxFonts) throw new RangeError('not a collection')
    return times(count, () => {
      const tables = packedUint16()
      at += 4
      const indices = times(tables, packedUint16)
      if (indices.some(index => index >= records.length)) throw new RangeError('no such table')
      return indices.map(index => records[index])
    })
  }

  const records = times(file.getUint16(12), readRecord)
  const fonts = tagAt(file, 4) === 'ttcf' ? readCollection(records) : [records]
  return { fonts, size, packed: viewOf(file, at, file.getUint32(20)) }
}
