// Measures each face of a family from the best source that there is, and fits the result.
import type { WebFace } from '../common/faces.ts'
import type { FitSettings, FontFacts } from '../fit/fit-family.ts'
import type { FontFile } from '../font/font-file.ts'
import type { Profile } from '../font/profile.ts'
import type { Context } from './context.ts'
import type { Failure, FamilyResult, MetricsSource } from './family-result.ts'
import type { FaceInputs, FontInput } from './font-inputs.ts'
import { minBy } from '../common/collections.ts'
import { Problem } from '../common/problem.ts'
import { includes } from '../common/ranges.ts'
import { fitProfiles } from '../fit/fit-family.ts'
import { designOf, hasLetters, isIconFont } from '../font/classify.ts'
import { findInDatabase } from '../font/database.ts'
import { guardAgainstDamage, openFont } from '../font/font-file.ts'
import { profileDatabaseFont, profileFile } from '../font/profile.ts'
import { download } from '../sources/download.ts'
import { failureOf } from './family-result.ts'

interface Measured {
  profiles: Profile[]
  source: MetricsSource
  name: string
  facts: FontFacts
  font?: FontFile
}

interface FaceOutcome {
  measured?: Measured
  failure?: Failure
  isFirstChoice?: boolean
}

const LETTER_E = 0x65

const NOT_IN_DATABASE: Failure = {
  name: 'no file',
  cause: 'the name is not in the database',
  remedy: 'Check its spelling, or give its file as `external: [{ family, src }]`.',
}

function measureBytes(
  face: WebFace,
  { name, member }: FontInput,
  bytes: Uint8Array,
  source: MetricsSource,
): Measured {
  const font = openFont(bytes, member)
  const profiles = guardAgainstDamage(() => (isIconFont(font) ? [] : profileFile(face, font)))
  return { profiles, source, name, font, facts: guardAgainstDamage(() => designOf(font)) }
}

async function measureInput(face: WebFace, input: FontInput, context: Context): Promise<Measured> {
  if ('problem' in input) throw input.problem
  if ('bytes' in input) return measureBytes(face, input, input.bytes, 'file')
  if (context.options.remote === false) {
    throw new Problem(
      'it is not in the database, and `remote: false` forbids downloading it',
      'Keep a copy in the project and point `resolvePath` at it.',
    )
  }
  return download(input.remote, context.cache, bytes =>
    measureBytes(face, input, bytes, 'download'),
  )
}

/** Tries the files at hand, then the database, then the network. */
async function measureFace({ face, inputs }: FaceInputs, context: Context): Promise<FaceOutcome> {
  const failures: Failure[] = []
  async function firstReadable(isRemote: boolean): Promise<FaceOutcome | undefined> {
    for (const [index, read] of inputs.entries()) {
      const input = await read()
      if ('remote' in input !== isRemote) continue
      try {
        return { measured: await measureInput(face, input, context), isFirstChoice: index === 0 }
      } catch (error) {
        if (!(error instanceof Problem)) throw error
        failures.push(failureOf(input.name, error))
      }
    }
  }

  const fromFile = await firstReadable(false)
  if (fromFile) return fromFile

  const known = await findInDatabase(face.family)
  if (!known) return (await firstReadable(true)) ?? { failure: failures[0] ?? NOT_IN_DATABASE }
  const profiles = profileDatabaseFont(face, known)
  return {
    measured: {
      profiles,
      source: 'database',
      name: known.family,
      facts: { listed: known.category },
    },
    // Visitors will not get that file either.
    failure: failures[0] && { ...failures[0], isMadeUpFor: true },
  }
}

export function outOfReach(faces: WebFace[], name: string): Failure[] {
  if (!faces.some(face => hasLetters(face.characters))) return []
  const cause =
    'it has no Latin, Greek or Cyrillic characters, which are the ones that can be fitted'
  const remedy =
    'Load its Latin subset too. To silence this, return true for it from `skipFontFaceGeneration`.'
  return [{ name, cause, remedy }]
}

/** Italics and other scripts say less about a design than the upright Latin does. */
function mostTypical(measured: Measured[]): Measured {
  return minBy(measured, ({ profiles: [first] }) => {
    return (includes(first.characters, LETTER_E) ? 0 : 2) + Number(first.looks.italic)
  })!
}

async function factsOf({ facts, font }: Measured, family: string): Promise<FontFacts> {
  if (facts.listed) return facts
  const known = (await findInDatabase(font?.names.family ?? '')) ?? (await findInDatabase(family))
  return { ...facts, listed: known?.category }
}

export async function measureFamily(
  family: FaceInputs[],
  settings: FitSettings,
  context: Context,
): Promise<FamilyResult & { usedFirstChoices: boolean }> {
  const outcomes = await Promise.all(family.map(inputs => measureFace(inputs, context)))
  const failures = outcomes.flatMap(({ failure }) => failure ?? [])
  const measured = outcomes.flatMap(outcome => outcome.measured ?? [])
  const sources = [...new Set(measured.map(({ source }) => source))]
  const usedFirstChoices = outcomes.every(({ isFirstChoice }) => isFirstChoice)
  const text = measured.filter(({ profiles }) => profiles.length > 0)
  if (text.length === 0) {
    return { faces: [], sources, failures, isIcons: measured.length > 0, usedFirstChoices }
  }

  const webFaces = family.map(({ face }) => face)
  const main = mostTypical(text)
  const { name } = main
  const facts = await factsOf(main, webFaces[0].family)
  const profiles = text.flatMap(face => face.profiles)
  const { faces, systemFonts, category } = await fitProfiles(profiles, facts, settings)

  if (faces.length === 0 && systemFonts.length > 0) failures.push(...outOfReach(webFaces, name))
  for (const unknown of systemFonts.filter(font => !font.face(false, false).meanWidth)) {
    failures.push({
      name,
      cause: `the widths of the fallback "${unknown.family}" are unknown, so only its height is fitted`,
      remedy: 'Check its spelling, or choose a font that docs/options.md lists.',
    })
  }
  if (category !== 'monospace' && main.font?.hidesVariedAdvances && main.profiles.length > 1) {
    failures.push({
      name,
      cause:
        'it is a variable font with no HVAR table, so all weights get the widths of its default',
      remedy: 'Add the table with `fonttools varLib.hvar`.',
    })
  }
  return { faces, sources, failures, category, usedFirstChoices }
}
