// HarfBuzz's subsetter, which harfbuzzjs ships as WebAssembly with the C interface alone.
import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { once } from '../common/collections.ts'

export type AxisLimits = Record<string, number | { min: number; max: number }>

export interface SubsetRequest {
  /** Code points. Without these, it keeps all its characters. */
  characters?: number[]
  limits: AxisLimits
  /** It keeps every name, and the box that is drawn for a character which no font has. */
  isFaithful?: boolean
}

type Call = (...values: number[]) => number
type Subsetter = Record<string, Call> & { memory: WebAssembly.Memory }

// The numbers are those of hb-subset.h and hb-blob.h.
const SETS = { nameIds: 4, nameLanguages: 5, layoutFeatures: 6 }
const FLAGS = { oldNames: 0x8, missingGlyphOutline: 0x40, unicodeRanges: 0x100 }
const WRITABLE = 2
// The licence, and the names that say what the font is.
const KEPT_NAMES = [13, 14, 16, 17]

const compiled = once(async () => {
  const path = createRequire(import.meta.url).resolve('harfbuzzjs/dist/harfbuzz-subset.wasm')
  return WebAssembly.compile(await readFile(path))
})

function tagOf(text: string): number {
  return Buffer.from(text, 'latin1').readUInt32BE()
}

function describe(hb: Subsetter, face: number, request: SubsetRequest): number {
  const { characters, limits, isFaithful } = request
  const input = hb.hb_subset_input_create_or_fail()
  const setOf = (kind: number): number => hb.hb_subset_input_set(input, kind)
  function keep(set: number, values?: number[]): void {
    for (const value of values ?? []) hb.hb_set_add(set, value)
    if (values) return
    hb.hb_set_clear(set)
    hb.hb_set_invert(set)
  }

  keep(hb.hb_subset_input_unicode_set(input), characters)
  keep(setOf(SETS.layoutFeatures))
  keep(setOf(SETS.nameIds), isFaithful ? undefined : KEPT_NAMES)
  if (isFaithful) {
    keep(setOf(SETS.nameLanguages))
    const flags = FLAGS.oldNames | FLAGS.missingGlyphOutline | FLAGS.unicodeRanges
    hb.hb_subset_input_set_flags(input, hb.hb_subset_input_get_flags(input) | flags)
  }
  for (const [axis, limit] of Object.entries(limits)) {
    const tag = tagOf(axis)
    const isSet =
      typeof limit === 'number'
        ? hb.hb_subset_input_pin_axis_location(input, face, tag, limit)
        : hb.hb_subset_input_set_axis_range(input, face, tag, limit.min, limit.max, Number.NaN)
    if (!isSet) throw new Error(`HarfBuzz cannot limit its ${axis} axis`)
  }
  return input
}

/** Takes and gives plain TrueType or OpenType. */
export async function subsetSfnt(sfnt: Uint8Array, request: SubsetRequest): Promise<Uint8Array> {
  // Each font gets an instance of its own, whose memory goes with it. So nothing need be freed.
  const hb = (await WebAssembly.instantiate(await compiled())).exports as Subsetter
  hb._initialize()
  const start = hb.malloc(sfnt.length)
  new Uint8Array(hb.memory.buffer).set(sfnt, start)
  const face = hb.hb_face_create(hb.hb_blob_create(start, sfnt.length, WRITABLE, 0, 0), 0)

  const subset = hb.hb_subset_or_fail(face, describe(hb, face, request))
  const blob = subset && hb.hb_face_reference_blob(subset)
  const length = blob && hb.hb_blob_get_length(blob)
  if (!length) throw new Error('HarfBuzz cannot cut it')
  const from = hb.hb_blob_get_data(blob, 0)
  return new Uint8Array(hb.memory.buffer.slice(from, from + length))
}
