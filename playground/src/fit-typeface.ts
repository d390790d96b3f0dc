import type { Category, OverrideFace } from '../../src/common/faces.ts'
import type { Fit } from '../../src/common/faces.ts'
import type { FontFile } from '../../src/metrics/font-file.ts'
import type { Profile } from '../../src/metrics/profile.ts'
import type { Typeface } from './typefaces.ts'
import { minBy } from '../../src/common/collections.ts'
import { plainFace } from '../../src/scan/css/font-face.ts'
import { printWeight } from '../../src/scan/css/print.ts'
import { fitProfiles } from '../../src/fit/fit-family.ts'
import { designOf, isIconFont } from '../../src/metrics/classify.ts'
import { findInDatabase } from '../../src/metrics/database.ts'
import { openFont } from '../../src/metrics/font-file.ts'
import { guardAgainstDamage } from '../../src/metrics/sfnt/container.ts'
import { profileFile } from '../../src/metrics/profile.ts'
import { withFileName, Problem } from '../../src/common/problem.ts'

export interface FittedTypeface {
  family: string
  category: Category
  webFaces: { bytes: ArrayBuffer; weight: string; style: string }[]
  overrides: OverrideFace[]
}

interface OpenedFile {
  name: string
  bytes: ArrayBuffer
  font: FontFile
  profiles: Profile[]
}

async function openFile(name: string, bytes: ArrayBuffer): Promise<OpenedFile> {
  const font = await openFont(new Uint8Array(bytes))
  if (isIconFont(font)) {
    throw new Problem('it is an icon font, which needs no fallback', 'Choose a text font.')
  }
  const face = { ...plainFace(''), styledByFile: true }
  return { name, bytes, font, profiles: guardAgainstDamage(() => profileFile(face, font)) }
}

export async function fitTypeface(typeface: Typeface, fit: Fit): Promise<FittedTypeface> {
  const opening = (await typeface.read()).map(({ name, bytes }) =>
    withFileName(name, () => openFile(name, bytes)),
  )
  const files = await Promise.all(opening)
  const main = minBy(files, ({ font }) => Number(font.declared.italic))!
  const family = typeface.family ?? main.font.names.family ?? main.name
  const facts = {
    ...guardAgainstDamage(() => designOf(main.font)),
    listed: (await findInDatabase(family))?.category,
  }
  const { faces, copies, category } = await fitProfiles(
    files.flatMap(file => file.profiles),
    facts,
    { fit, text: { usesCh: false } },
  )
  if (faces.length === 0) {
    throw new Problem(
      `${main.name}: it has none of the scripts that can be fitted`,
      'Choose its Latin subset.',
    )
  }
  return {
    family,
    category,
    overrides: [...faces, ...copies.map(copy => copy.full.face)],
    webFaces: files.map(({ bytes, profiles: [first] }) => ({
      bytes,
      weight: printWeight(first.declaredWeight),
      style: first.style,
    })),
  }
}
