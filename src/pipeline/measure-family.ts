import type { WebFace } from '../common/faces.ts'
import type { FitSettings, FontFacts } from '../fit/fit-family.ts'
import type { FontFile } from '../font/font-file.ts'
import type { Profile } from '../font/profile.ts'
import type { Cache } from '../sources/cache.ts'
import type { FamilyResult, Failure, MetricsSource } from './family.ts'
import type { FontInput } from './font-inputs.ts'
import { minBy } from '../common/collections.ts'
import { fitProfiles } from '../fit/fit-family.ts'
import { designOf, hasLetters, isIconFont } from '../font/classify.ts'
import { findInDatabase } from '../font/database.ts'
import { guardAgainstDamage, openFont } from '../font/font-file.ts'
import { profileDatabaseFont, profileFile } from '../font/profile.ts'
import { Problem } from '../common/problem.ts'
import { includes } from '../common/ranges.ts'
import { download } from '../sources/download.ts'

export interface FaceInputs {
  face: WebFace
  inputs: (() => Promise<FontInput>)[]
}

interface MeasuredFace {
  profiles: Profile[]
  source: MetricsSource
  name: string
  facts: FontFacts
  font?: FontFile
}

const SILENCE = 'To silence this, return true for it from `skipFontFaceGeneration`.'

function measureBytes(
  face: WebFace,
  { name, member }: FontInput,
  bytes: Uint8Array,
  source: MetricsSource,
): MeasuredFace {
  const font = openFont(bytes, member)
  const profiles = isIconFont(font) ? [] : profileFile(face, font)
  return { profiles, source, name, font, facts: guardAgainstDamage(() => designOf(font)) }
}

/** Tries the files at hand, then the database, then the network. */
async function measureFace(
  { face, inputs }: FaceInputs,
  remote: boolean,
  cache: Cache,
): Promise<MeasuredFace | Failure> {
  const failures: Failure[] = []
  async function attempt(
    name: string,
    measure: () => Promise<MeasuredFace | undefined>,
  ): Promise<MeasuredFace | undefined> {
    try {
      return await measure()
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      failures.push({ name, cause: error.message, remedy: error.remedy })
    }
  }

  for (const read of inputs) {
    const input = await read()
    const measured = await attempt(input.name, async () => {
      if ('problem' in input) throw input.problem
      return 'bytes' in input ? measureBytes(face, input, input.bytes, 'file') : undefined
    })
    if (measured) return measured
  }

  const known = await findInDatabase(face.family)
  if (known)
    return {
      profiles: profileDatabaseFont(face, known),
      source: 'database',
      name: known.family,
      facts: { listed: known.category },
    }

  for (const read of inputs) {
    const input = await read()
    const measured =
      'remote' in input &&
      (await attempt(input.name, async () => {
        if (!remote)
          throw new Problem(
            'it is not in the database, and `remote: false` forbids downloading it',
            'Keep a copy in the project and point `resolvePath` at it.',
          )
        return download(input.remote, cache, bytes => measureBytes(face, input, bytes, 'download'))
      }))
    if (measured) return measured
  }
  return (
    failures[0] ?? {
      name: 'no file',
      cause: 'the name is not in the database',
      remedy: 'Check its spelling, or give its file as `external: [{ family, src }]`.',
    }
  )
}

export function outOfReach(faces: WebFace[], name: string): Failure[] {
  if (!faces.some(face => hasLetters(face.characters))) return []
  return [
    {
      name,
      cause: 'it has no Latin, Greek or Cyrillic characters, which are the ones that can be fitted',
      remedy: `Load its Latin subset too. ${SILENCE}`,
    },
  ]
}

export async function measureFamily(
  family: FaceInputs[],
  settings: FitSettings,
  remote: boolean,
  cache: Cache,
): Promise<FamilyResult> {
  const outcomes = await Promise.all(family.map(inputs => measureFace(inputs, remote, cache)))
  const failures = outcomes.filter(outcome => 'cause' in outcome)
  const measured = outcomes.filter(outcome => 'profiles' in outcome)
  const sources = [...new Set(measured.map(({ source }) => source))]
  const text = measured.filter(({ profiles }) => profiles.length > 0)
  if (text.length === 0) return { faces: [], sources, failures, isIcons: measured.length > 0 }

  // Italics and other scripts say less about a design than the upright Latin does.
  const main = minBy(
    text,
    ({ profiles: [first] }) =>
      (includes(first.characters, 0x65) ? 0 : 2) + Number(first.looks.italic),
  )!
  const listed =
    main.facts.listed ??
    (
      (await findInDatabase(main.font?.names.family ?? '')) ??
      (await findInDatabase(family[0].face.family))
    )?.category
  const { faces, systemFonts, category } = await fitProfiles(
    text.flatMap(({ profiles }) => profiles),
    { ...main.facts, listed },
    settings,
  )

  if (faces.length === 0 && systemFonts.length > 0)
    failures.push(
      ...outOfReach(
        family.map(({ face }) => face),
        main.name,
      ),
    )
  for (const { family: name } of systemFonts.filter(font => !font.face(false, false).meanWidth)) {
    failures.push({
      name: main.name,
      cause: `the widths of the fallback "${name}" are unknown, so only its height is fitted`,
      remedy: 'Check its spelling, or choose a font that docs/options.md lists.',
    })
  }
  if (category !== 'monospace' && main.font?.hidesVariedAdvances && main.profiles.length > 1) {
    failures.push({
      name: main.name,
      cause:
        'it is a variable font with no HVAR table, so all weights get the widths of its default',
      remedy: 'Add the table with `fonttools varLib.hvar`.',
    })
  }
  return { faces, sources, failures, category }
}
