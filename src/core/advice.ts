// The fonts that were fitted in vain, because no stack has their override's name.
import type { Options } from '../options/types.ts'
import type { Declared } from './declarations.ts'
import type { Evidence } from './evidence.ts'
import type { Finding } from './finding.ts'
import type { Use } from './outline.ts'
import type { Workspace } from './site.ts'
import { familyKey } from '../common/faces.ts'
import { COMPONENT, STYLESHEET } from '../common/file-kinds.ts'
import { nearestWords } from '../common/nearest.ts'
import { overrideNameFor } from '../families/override-name.ts'
import { quote } from '../scan/css/tokens.ts'
import { isChosenByAuthors, VARIABLE_SUFFIX } from './faults.ts'
import { namePattern } from './finding.ts'

const HOLDS_STYLES = new RegExp(`${STYLESHEET.source}|${COMPONENT.source}|\\.config\\.`, 'i')
// A name counts only outside the rule, the import or the link that declares its font.
const NOT_DECLARING = String.raw`(?<!@font-face\s*\{[^}]{0,999}|\b(?:import|use|link)\b.{0,999})`

/** The use of a name that nothing declares, and that may be a slip for this family's. */
export function nearUse(family: string, { uses, families }: Evidence): Use | undefined {
  const stem = (name: string): string => name.replace(VARIABLE_SUFFIX, '').replace(/[\s_-]/g, '')
  const tolerance = Math.min(2, Math.floor(stem(family).length / 4))
  const undeclared = uses.filter(({ key }) => !families.has(key))
  return undeclared.find(
    ({ name }) => nearestWords(stem(name), [stem(family)], tolerance).length > 0,
  )
}

function whyNotEdited({ document }: Use, { editScripts }: Options): string {
  if (document.readOnly) return 'this build cannot change this file'
  if (document.kind !== 'script') return 'this stack cannot be edited safely'
  if (editScripts === false) return '`editScripts` is false'
  return 'this string could not be edited safely'
}

function notEdited(family: string, stack: string, use: Use, options: Options): Finding {
  const { position } = use
  const reason = whyNotEdited(use, options)
  const message =
    `"${family}" is fitted, but no font stack has its fallback, since ${reason}. ` +
    `Where it becomes a stack, write ${stack}.`
  const summary = 'no stack names its override'
  return { code: 'stack-not-edited', level: 'advice', message, family, position, summary }
}

function nearName(family: string, { name, position }: Use): Finding {
  const message =
    `"${family}" is loaded, but no font stack names it. This one names "${name}", which ` +
    `nothing declares. Write ${quote(family)} here.`
  const summary = `a stack says "${name}"`
  return { code: 'near-name', level: 'advice', message, family, position, writtenAs: name, summary }
}

function notNamed({ family, position }: Declared, stack: string): Finding {
  const message =
    `"${family}" is fitted, but no font stack in the site's CSS or scripts names it. ` +
    `Where it is set, such as in a library's theme or a server's template, write ${stack}. ` +
    'If it needs no fallback, list it in `ignoreFamilies`.'
  const summary = 'no stack names its override'
  return { code: 'family-not-named', level: 'advice', message, family, position, summary }
}

function adviceOn(declared: Declared, evidence: Evidence, workspace: Workspace): Finding[] {
  const { options, source } = workspace
  const { family } = declared
  const override = overrideNameFor(family, options) ?? family
  if (source.find(namePattern(override))) return []
  // Source that is not compiled yet may name it in a Sass variable or a theme.
  const inStyles = new RegExp(`(?=${namePattern(family).source})${NOT_DECLARING}`, 'iu')
  if (!evidence.isComplete && source.find(inStyles, HOLDS_STYLES)) return []

  const stack = `${quote(family)}, ${quote(override)}`
  const use = evidence.uses.find(({ key }) => key === familyKey(family))
  if (use) return [notEdited(family, stack, use, options)]
  const near = nearUse(family, evidence)
  if (declared.position && !near?.leadsStack && !isChosenByAuthors(family, source)) return []
  if (near) return [nearName(family, near)]
  return [{ ...notNamed(declared, stack), isDoubtful: !evidence.isComplete }]
}

export function adviceOnStacks(evidence: Evidence, workspace: Workspace): Finding[] {
  return evidence.unnamed.flatMap(declared => adviceOn(declared, evidence, workspace))
}
