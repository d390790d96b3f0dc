import type { Category, OverrideFace } from '../../src/common/faces.ts'
import type { Fit } from '../../src/common/faces.ts'
import type { Typeface } from './typefaces.ts'
import { minBy } from '../../src/common/collections.ts'
import { plainFace } from '../../src/css/font-face.ts'
import { printWeight } from '../../src/css/print.ts'
import { fitProfiles } from '../../src/fit/fit-family.ts'
import { designOf, isIconFont } from '../../src/font/classify.ts'
import { findInDatabase } from '../../src/font/database.ts'
import { guardAgainstDamage, openFont } from '../../src/font/font-file.ts'
import { profileFile } from '../../src/font/profile.ts'
import { withFileName, Problem } from '../../src/common/problem.ts'

export interface FittedTypeface {
  family: string
  category: Category
  webFaces: { bytes: ArrayBuffer; weight: string; style: string }[]
  overrides: OverrideFace[]
}

export async function fitTypeface(typeface: Typeface, fit: Fit): Promise<FittedTypeface> {
  const files = (await typeface.read()).map(({ name, bytes }) =>
    withFileName(name, () => {
      const font = openFont(new Uint8Array(bytes))
      if (isIconFont(font))
        throw new Problem('it is an icon font, which needs no fallback', 'Choose a text font.')
      return {
        name,
        bytes,
        font,
        profiles: profileFile({ ...plainFace(''), styledByFile: true }, font),
      }
    }),
  )
  const main = minBy(files, ({ font }) => Number(font.declared.italic))!
  const family = typeface.family ?? main.font.names.family ?? main.name
  const facts = {
    ...guardAgainstDamage(() => designOf(main.font)),
    listed: (await findInDatabase(family))?.category,
  }
  const { faces, category } = await fitProfiles(
    files.flatMap(file => file.profiles),
    facts,
    { fit },
  )
  if (faces.length === 0)
    throw new Problem(
      `${main.name}: it has no Latin, Greek or Cyrillic characters`,
      'Choose its Latin subset.',
    )
  return {
    family,
    category,
    overrides: faces,
    webFaces: files.map(({ bytes, profiles: [first] }) => ({
      bytes,
      weight: printWeight(first.declaredWeight),
      style: first.style,
    })),
  }
}
