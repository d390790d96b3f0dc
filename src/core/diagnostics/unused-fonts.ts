// The fonts that were fitted in vain, because no stack has their override's name.
import type { Options } from '../../options/types.ts'
import type { Use } from '../site/outline.ts'
import type { Workspace } from '../site/workspace.ts'
import type { Overview } from './overview.ts'
import type { PendingDiagnostic } from './pending.ts'
import { escapeRegExp } from '../../common/patterns.ts'
import { familyKey } from '../../common/faces.ts'
import { COMPONENT, STYLESHEET } from '../../common/file-kinds.ts'
import { nearestWords } from '../../common/nearest.ts'
import { overrideNameFor } from '../../families/names.ts'
import { quote } from '../../scan/css/tokens.ts'
import { isChosenByAuthors, VARIABLE_SUFFIX } from './faults.ts'
import { namePattern } from './pending.ts'

const HOLDS_STYLES = new RegExp(`${STYLESHEET.source}|${COMPONENT.source}|\\.config\\.`, 'i')
// A name counts only outside the rule, the import or the link that declares its font.
const NOT_DECLARING = String.raw`(?<!@font-face\s*\{[^}]{0,999}|\b(?:import|use|link)\b.{0,999})`

/** The use of a name that nothing declares, and that may be a slip for this family's. */
export function nearUse(family: string, { uses, families }: Overview): Use | undefined {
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

/** An override's name as a script puts it together: `${name} override`. */
function filledIn(override: string, family: string): RegExp {
  const [before, after = ''] = override.split(family).map(escapeRegExp)
  return new RegExp(String.raw`${before}\$\{[^{}]*\}${after}["'\`]`)
}

function nearName(family: string, { name, position }: Use): PendingDiagnostic {
  const message =
    `"${family}" is loaded, but no font stack names it. This one names "${name}", which ` +
    `nothing declares. Write ${quote(family)} here.`
  const summary = `a stack says "${name}"`
  return { code: 'near-name', level: 'advice', message, family, position, writtenAs: name, summary }
}

export function adviceOnStacks(overview: Overview, workspace: Workspace): PendingDiagnostic[] {
  const { options, source } = workspace
  return overview.unnamed.flatMap(({ family, position }): PendingDiagnostic | [] => {
    const override = overrideNameFor(family, options) ?? family
    if (source.find(namePattern(override))) return []
    // Source that is not compiled yet may name it in a Sass variable or a theme.
    const inStyles = new RegExp(`(?=${namePattern(family).source})${NOT_DECLARING}`, 'iu')
    if (!overview.isComplete && source.find(inStyles, HOLDS_STYLES)) return []

    const stack = `${quote(family)}, ${quote(override)}`
    const advice = { level: 'advice', family, summary: 'no stack names its override' } as const
    const use = overview.uses.find(({ key }) => key === familyKey(family))
    if (use) {
      const isInScript = use.document.kind === 'script'
      if (isInScript && source.find(filledIn(override, family))) return []
      const message =
        `"${family}" is fitted, but no font stack has its fallback, since ` +
        `${whyNotEdited(use, options)}. Where it becomes a stack, write ${stack}.` +
        (isInScript ? ' If other code puts this name in quotes, write that there, not here.' : '')
      return { ...advice, code: 'stack-not-edited', message, position: use.position }
    }

    const near = nearUse(family, overview)
    if (position && !near?.leadsStack && !isChosenByAuthors(family, source)) return []
    if (near) return nearName(family, near)
    const message =
      `"${family}" is fitted, but no font stack in the site's CSS or scripts names it. ` +
      `Where it is set, such as in a library's theme or a server's template, write ${stack}. ` +
      'If it needs no fallback, list it in `ignoreFamilies`.'
    const isForReportOnly = !overview.isComplete
    return { ...advice, code: 'family-not-named', message, position, isForReportOnly }
  })
}
