// Measures each face of a family from the best source that there is, and fits the result.
import type { Range } from '../common/ranges.ts'
import type { WebFace } from '../common/faces.ts'
import type { FitSettings, FontFacts } from '../fit/fit-family.ts'
import type { FontFile } from '../metrics/font-file.ts'
import type { Profile } from '../metrics/profile.ts'
import type { Failure, FamilyResult, MetricsSource } from './family-result.ts'
import type { FaceInputs, FontInput } from './font-inputs.ts'
import { minBy } from '../common/collections.ts'
import { Problem } from '../common/problem.ts'
import { includes } from '../common/ranges.ts'
import { fitProfiles } from '../fit/fit-family.ts'
import { designOf, hasLetters, isIconFont } from '../metrics/classify.ts'
import { findInDatabase, spellingHint } from '../metrics/database.ts'
import { openFont } from '../metrics/font-file.ts'
import { profileDatabaseFont, profileFile } from '../metrics/profile.ts'
import { guardAgainstDamage } from '../metrics/sfnt/container.ts'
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
  note?: string
  isFirstChoice?: boolean
}

const LETTER_E = 0x65

async function notInDatabase(family: string): Promise<Failure> {
  const cause = 'the name is not in the database'
  const hint = await spellingHint(family)
  const remedy = `${hint} Or give its file as \`external: [{ family, src }]\`.`
  return { code: 'unknown-family', name: 'no file', cause, remedy }
}

/** Tries each of its files, and then the database. */
async function measureFace(
  { face, inputs }: FaceInputs,
  { text }: FitSettings,
): Promise<FaceOutcome> {
  const failed: { failure: Failure; input: FontInput }[] = []
  for (const read of inputs) {
    const input = await read()
    try {
      if ('problem' in input) throw input.problem
      const font = await openFont(input.bytes, input.member)
      const source = input.isRemote ? 'download' : 'file'
      const { profiles, facts } = guardAgainstDamage(() => ({
        profiles: isIconFont(font) ? [] : profileFile(face, font, text),
        facts: designOf(font),
      }))
      const measured: Measured = { profiles, facts, source, name: input.name, font }
      return { measured, isFirstChoice: failed.length === 0 }
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      const name = input.findName?.() ?? input.name
      failed.push({ failure: failureOf(input.code ?? 'font-unreadable', name, error), input })
    }
  }

  const known = await findInDatabase(face.family)
  if (!known) return { failure: failed[0]?.failure ?? (await notInDatabase(face.family)) }
  const profiles = profileDatabaseFont(face, known)
  const facts = { listed: known.category }
  const measured: Measured = { profiles, facts, source: 'database', name: known.family }
  // Visitors may reach a file that this machine cannot. One that is missing, they will miss too.
  const unreached = failed.find(({ input }) => input.isOutOfReach)
  if (unreached?.input.isOffline) {
    return { measured, note: `a file was not read: ${unreached.failure.cause}` }
  }
  const failure = (unreached ?? failed[0])?.failure
  const isAdvice = Boolean(unreached)
  return { measured, failure: failure && { ...failure, usedDatabase: true, isAdvice } }
}

export function inOtherWritingSystems(faces: WebFace[], name: string): Failure[] {
  if (!faces.some(face => hasLetters(face.characters))) return []
  const cause = 'it has none of the writing systems that can be fitted, which docs/options.md lists'
  const remedy = 'Give its text a `line-height`, and list it in `ignoreFamilies`.'
  return [{ code: 'unsupported-writing-system', name, cause, remedy }]
}

function whyNoFaces(faces: WebFace[], name: string, { text }: FitSettings): Failure[] {
  if (!text?.sizeAdjustedBy) return inOtherWritingSystems(faces, name)
  const cause = "the page's `font-size-adjust` keeps every fallback at the wrong width"
  const remedy = "Use `fit: 'exact'`, or take `font-size-adjust` off the page as a whole."
  return [{ code: 'font-size-adjust', name, cause, remedy }]
}

function unknownFallback(fallback: string, name: string): Failure {
  const cause = `the widths of the fallback "${fallback}" are unknown, so only its height is fitted`
  const remedy = 'Check its spelling, or choose a font that docs/options.md lists.'
  return { code: 'unknown-fallback', name, cause, remedy }
}

function hasLatin(faces: { characters: Range[] }[]): boolean {
  return faces.some(({ characters }) => includes(characters, LETTER_E))
}

/** Italics and other writing systems say less about a design than the upright Latin does. */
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
): Promise<FamilyResult> {
  const outcomes = await Promise.all(family.map(inputs => measureFace(inputs, settings)))
  const measured = outcomes.flatMap(outcome => outcome.measured ?? [])
  const found = {
    failures: outcomes.flatMap(({ failure }) => failure ?? []),
    notes: outcomes.flatMap(({ note }) => note ?? []),
    sources: [...new Set(measured.map(({ source }) => source))],
    isReusable: outcomes.every(({ isFirstChoice }) => isFirstChoice),
  }
  const text = measured.filter(({ profiles }) => profiles.length > 0)
  if (text.length === 0) return { ...found, faces: [], isIcons: measured.length > 0 }

  const webFaces = family.map(({ face }) => face)
  const main = mostTypical(text)
  const facts = await factsOf(main, webFaces[0].family)
  const profiles = text.flatMap(face => face.profiles)
  const fitted = await fitProfiles(profiles, facts, settings)
  const { copies, wanted, systemFonts, category, unfittedEdges } = fitted
  // Faces for its other writing systems alone must not pass for a fit.
  const lacksLatin = hasLatin(profiles) && !hasLatin(fitted.faces)
  const faces = settings.text?.sizeAdjustedBy && lacksLatin ? [] : fitted.faces

  const unknown = systemFonts.filter(font => !font.face(false, false).meanWidth)
  const isUnfitted = faces.length === 0 && systemFonts.length > 0
  const failures = [
    ...found.failures,
    ...(isUnfitted ? whyNoFaces(webFaces, main.name, settings) : []),
    ...unknown.map(font => unknownFallback(font.family, main.name)),
  ]
  const notes = [...found.notes, ...fitted.notes]
  const isReusable = found.isReusable && failures.length === 0
  return { ...found, faces, copies, wanted, category, unfittedEdges, failures, notes, isReusable }
}
