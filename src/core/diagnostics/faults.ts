// What went wrong in a site. Each is known as soon as its document is.
import type { Position } from '../../common/diagnostic.ts'
import type { Failure } from '../../families/family-result.ts'
import type { Document } from '../documents/document.ts'
import type { Source } from '../documents/source.ts'
import type { FamilyDeclaration } from '../site/declarations.ts'
import type { Site } from '../site/site.ts'
import type { PendingDiagnostic } from './pending.ts'
import { familyKey } from '../../common/faces.ts'
import { Problem } from '../../common/problem.ts'
import { describeFailures } from '../../families/family-result.ts'
import { isFile } from '../../io/files.ts'
import { preloadsOf } from '../../self-host/render.ts'
import { OpenImport, positionIn } from '../documents/document.ts'
import { omissionsIn } from './omissions.ts'
import { namePattern } from './pending.ts'

export const VARIABLE_SUFFIX: RegExp = /[\s_-]*(?:variable|var|vf)$/i

const MOST_PRELOADS = 5

const mentionOf = (family: string): RegExp => namePattern(family.replace(VARIABLE_SUFFIX, ''))

/** A UI library declares faces that a site may never use, and that its authors never name. */
export function isChosenByAuthors(family: string, source: Source): boolean {
  return source.find(mentionOf(family)) !== undefined
}

/** The name of another's font may stand in any file of the project, such as an old build. */
function isSurelyOwn(family: string, { file }: Position, source: Source): boolean {
  const isJoinedByBundler = !isFile(file)
  return isJoinedByBundler ? source.isInBuild(mentionOf(family)) : source.files().includes(file)
}

function faultOf(declared: Partial<FamilyDeclaration>, failures: Failure[]): PendingDiagnostic {
  const { family, position, hasOtherFallback } = declared
  const message = describeFailures(family!, failures)
  const isAdvice = hasOtherFallback || failures.every(failure => failure.isAdvice)
  const level = isAdvice ? 'advice' : 'warning'
  return { code: failures[0].code, level, message, family, position }
}

function fontFaults({ families, uses, project }: Site, source: Source): PendingDiagnostic[] {
  const used = new Set(uses.map(({ key }) => key))
  return families.flatMap(({ declared, rules, failures }) => {
    const { family, position, refusal } = declared
    const causes = refusal && rules && failures.length === 0 ? [refusal] : failures
    if (causes.length === 0) return []
    const fault = faultOf(declared, causes)
    if (project.isAlone || !position || used.has(familyKey(family))) return fault
    if (!isChosenByAuthors(family, source)) return []
    return isSurelyOwn(family, position, source) ? fault : { ...fault, level: 'advice' }
  })
}

export function unreadableFault(document: Document, problem: Problem): PendingDiagnostic {
  const message = `Left this file as it is: ${problem.message}. ${problem.remedy}`
  const level = problem instanceof OpenImport ? 'advice' : 'warning'
  return { code: 'stylesheet-unreadable', level, message, position: positionIn(document) }
}

export function adviceOnMap(file: string): PendingDiagnostic {
  const message =
    'This source map cannot be read or rewritten, and was left as it is. Developer tools may ' +
    'show the wrong lines for its stylesheet. Build the map anew or delete it.'
  return { code: 'source-map-unreadable', level: 'advice', message, position: { file, offset: 0 } }
}

function selfHostedFaults({ selfHosted }: Site): PendingDiagnostic[] {
  const faults = selfHosted.notFound.map(({ name, position }): PendingDiagnostic => {
    const message =
      `\`autoFonts\` did not find "${name}" in the font folders, the installed packages or the ` +
      'providers. Add its files, or list it in `fonts` or `external`.'
    return { code: 'auto-font-not-found', level: 'warning', message, family: name, position }
  })
  const count = preloadsOf(selfHosted.families.map(({ served }) => served)).length
  if (count <= MOST_PRELOADS) return faults
  const message =
    `Each page would preload ${count} font files, which delays the page itself. Give ` +
    "`preload` a filter, such as { weight: 400, style: 'normal', subset: 'latin' }."
  return [...faults, { code: 'too-many-preloads', level: 'advice', message }]
}

export function faultsOf(site: Site, source: Source): PendingDiagnostic[] {
  const served = site.selfHosted.families.map(each => each.served.fitted)
  const failed = served.filter(({ failures }) => failures.length > 0)
  return [
    ...site.documents.flatMap(({ document, problem }) =>
      problem && document.kind !== 'script' ? unreadableFault(document, problem) : [],
    ),
    ...failed.map(({ declared, failures }) => faultOf(declared, failures)),
    ...fontFaults(site, source),
    ...selfHostedFaults(site),
    ...site.selfHosted.faults,
    ...omissionsIn(site),
  ]
}
