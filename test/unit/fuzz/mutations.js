// Seeded damage. FUZZ_TIMES multiplies the number of runs, and FUZZ_SEED chooses other ones.
import fc from 'fast-check'

const TIMES = Number(process.env.FUZZ_TIMES ?? 1)

export const TIMEOUT = 90_000 * TIMES

export function runs(count) {
  return { seed: Number(process.env.FUZZ_SEED ?? 20), numRuns: Math.ceil(count * TIMES) }
}

// Most of a format's structure is near its start, and most of its faults are at a number's limits.
const offsets = fc.noBias(fc.oneof(fc.nat(24), fc.nat(100), fc.nat(400), fc.nat()))
const values = fc.oneof(
  fc.constantFrom([0], [1], [127], [128], [255], [0, 0], [0, 1], [127, 255], [255, 255]),
  fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255]),
  fc.noBias(fc.array(fc.nat(255), { minLength: 1, maxLength: 4 })),
)
const kinds = fc.constantFrom(...Array(7).fill('overwrite'), 'insert', 'remove', 'cut')

export const damage = fc.array(fc.tuple(kinds, offsets, values), { minLength: 1, maxLength: 5 })

export function damaged(original, changes) {
  return changes.reduce((bytes, [kind, offset, value]) => {
    const at = offset % (bytes.length || 1)
    const added = kind === 'overwrite' || kind === 'insert' ? value : []
    const resume = { insert: at, cut: bytes.length }[kind] ?? at + value.length
    return Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(resume)])
  }, original)
}

/** Puts `pieces` into a text, each in place of up to three characters. */
export function garbled(texts, pieces) {
  const change = fc.tuple(fc.noBias(fc.nat()), fc.nat(3), fc.constantFrom('', ...pieces))
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(change, { maxLength: 6 }))
    .map(([text, all]) =>
      all.reduce((result, [offset, length, piece]) => {
        const at = offset % result.length
        return result.slice(0, at) + piece + result.slice(at + length)
      }, text),
    )
}
