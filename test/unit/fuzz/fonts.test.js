// A damaged font that still parses never becomes an absurd face.
import { setImmediate as nextTurn } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { transformCss } from '../../../src/entries/index.ts'
import { face, faceFor, facesOf } from '../../support/css.js'
import {
  fontsource,
  LORA,
  packSfnt,
  POPPINS,
  tablesOf,
  toTrueType,
  variable,
} from '../../support/fonts.js'
import { createProject, writeFiles } from '../../support/project.js'
import { damage, damaged, runs, TIMEOUT } from './mutations.js'

async function withoutOutlines(font) {
  return { ...tablesOf(await toTrueType(font)), glyf: undefined, gvar: undefined }
}

const FONTS = [POPPINS, LORA, variable('raleway'), fontsource('cairo', 'arabic-400-normal')]
const originals = await Promise.all(FONTS.map(withoutOutlines))
const root = createProject({ 'whole.woff2': POPPINS })

function fit(tables, css = face('Brand', './font')) {
  writeFiles(root, { font: packSfnt(tables) })
  return transformCss(css, { root, sourcemap: false })
}

/** Poppins, with one number changed. */
function poppinsWith(tag, at, value) {
  const table = Buffer.from(originals[0][tag])
  table.writeInt16BE(value, at)
  const os2 = Buffer.from(originals[0]['OS/2'])
  // So that its heights come from hhea.
  os2.writeUInt16BE(0x40, 62)
  return { ...originals[0], 'OS/2': os2, [tag]: table }
}

async function advanceOf(character) {
  const { create } = await import('fontkit')
  return 4 * create(POPPINS).glyphForCodePoint(character.codePointAt(0)).id
}

test.each([
  ['hhea', 4, 30_000, 'its ascent is 30 em'],
  ['hhea', 4, 20, 'its ascent is 0.02 em'],
  ['hhea', 6, -9000, 'its descent is 9 em'],
  ['hhea', 8, 4000, 'its line gap is 4 em'],
  ['head', 18, 16, 'its ascent is 66 em'],
  ['hmtx', await advanceOf('e'), 9000, 'its "e" is 9 em'],
  ['hmtx', await advanceOf('0'), 10, 'its "0" is 0.01 em'],
])('%s at %i holding %i gives a warning, or the next source', async (tag, at, value, cause) => {
  const tables = poppinsWith(tag, at, value)
  const { css, warnings } = await fit(tables)
  expect(facesOf(css, 'Brand override')).toEqual([])
  expect(warnings).toMatchObject([
    { code: 'font-unreadable', message: expect.stringContaining(cause) },
  ])

  const next = await fit(tables, face('Brand', './font), url(./whole.woff2'))
  expect([next.warnings, faceFor(next.css).ascent]).toEqual([[], expect.closeTo(1.05, 2)])
})

test('a height that the face replaces, and a logo in place of a sign, are no damage', async () => {
  const replaced = face('Brand', './font', 'ascent-override: 90%')
  expect(faceFor((await fit(poppinsWith('hhea', 4, 30_000), replaced)).css).ascent).toBeCloseTo(
    0.9,
    2,
  )
  const usual = faceFor((await fit(originals[0])).css, '?')
  const withLogo = await fit(poppinsWith('hmtx', await advanceOf('?'), 20_000))
  expect(faceFor(withLogo.css, '?').scale).toBeCloseTo(usual.scale, 1)
})

test.each([20, 1500])('a space of %i units gets no face of its own', async width => {
  const spaced = poppinsWith('hmtx', await advanceOf(' '), width)
  writeFiles(root, { font: packSfnt(spaced) })
  const { css } = await transformCss(face('Brand', './font'), { root, fit: 'tight' })
  const scales = facesOf(css, 'Brand override').map(({ scale }) => scale)
  expect(scales).not.toEqual([])
  expect(scales.filter(scale => scale < 0.3 || scale > 2)).toEqual([])
})

test('damage to any table gives sane faces or one warning', { timeout: TIMEOUT }, async () => {
  const tags = fc.constantFrom(
    'head',
    'hhea',
    'hmtx',
    'hmtx',
    'OS/2',
    'cmap',
    'maxp',
    'GPOS',
    'GSUB',
    'HVAR',
    'fvar',
  )
  const isAbsurd = ({ scale, ascent, descent, lineGap }) =>
    !(scale > 0.15 && scale < 5 && ascent + descent > 0.24 && ascent + descent + lineGap < 5)
  const outcomes = new Set()

  async function check(which, tag, changes) {
    // HarfBuzz frees its memory only between turns, and runs out after some 5,000 fonts.
    await nextTurn()
    const tables = originals[which]
    const target = tables[tag] ? tag : 'hmtx'
    const { css, warnings } = await fit({ ...tables, [target]: damaged(tables[target], changes) })
    expect(facesOf(css, 'Brand override').filter(isAbsurd)).toEqual([])
    expect(warnings.length).toBeLessThanOrEqual(1)
    outcomes.add(warnings.length)
  }
  await fc.assert(fc.asyncProperty(fc.nat(FONTS.length - 1), tags, damage, check), runs(80))
  expect(outcomes.size).toBe(2)
})
