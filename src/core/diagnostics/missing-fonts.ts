// The fonts that a site seems to have, and whose declarations were not found.
import type { Code, Position } from '../../common/diagnostic.ts'
import type { Use } from '../site/outline.ts'
import type { Workspace } from '../site/workspace.ts'
import type { Overview } from './overview.ts'
import type { PendingDiagnostic } from './pending.ts'
import { nearestWords } from '../../common/nearest.ts'
import { isIgnored, isNameOf, withoutHash } from '../../families/names.ts'
import { parseFaceName } from '../../options/face-names.ts'
import { parseFontServiceUrl } from '../../scan/css/font-service.ts'
import { namePattern } from './pending.ts'
import { nearUse } from './unused-fonts.ts'

const NAMED_SHEETS = 3
const REMEDY =
  'Give its file in the `external` option, as { family, src }, or for a Google font its name ' +
  'alone. If it is not a web font, list it in `ignoreFamilies`.'

/** The first use of each name that leads a stack, and that nothing declares. */
function undeclared(overview: Overview, { options }: Workspace): Use[] {
  const { uses, families, unnamed } = overview
  const slips = new Set(unnamed.map(({ family }) => nearUse(family, overview)?.key))
  const leading = uses.filter(({ leadsStack, mayBeWebFont }) => leadsStack && mayBeWebFont)
  const unknown = leading.filter(
    ({ key, name }) => !families.has(key) && !slips.has(key) && !isIgnored(name, options),
  )
  return [...new Map(unknown.toReversed().map(use => [use.key, use])).values()]
}

function onComputedFonts(position: Position, names: Use[]): PendingDiagnostic[] {
  const cause = 'a script puts a link or a face together at run time, where no build can read it'
  const common = { code: 'computed-font', position, summary: 'a script works it out' } as const
  const unnamed =
    `Cannot fit a font: ${cause}. Name it in the \`external\` option, ` +
    'and write "Its Name override" after it in its stack.'
  if (names.length === 0) return [{ ...common, level: 'advice', message: unnamed }]
  return names.map(({ name }) => {
    const message = `Cannot fit "${name}": ${cause}. ${REMEDY}`
    return { ...common, level: 'warning', message, family: name }
  })
}

function onUnreadStylesheets(unread: Overview['unread'], names: Use[]): PendingDiagnostic[] {
  const urls = [...new Set(unread.map(({ url }) => url))].slice(0, NAMED_SHEETS).join(', ')
  const causes = [...new Set(unread.flatMap(({ cause }) => cause ?? []))].slice(0, NAMED_SHEETS)
  return names.map(({ name: family, position }) => {
    const message =
      `Cannot fit "${family}": nothing in the build declares it. It may come from ${urls}, ` +
      `which could not be read (${causes.join('; ')}). ${REMEDY}`
    const summary = `${urls} may declare it`
    return { code: 'stylesheet-not-read', level: 'advice', message, family, position, summary }
  })
}

/** A name in the options that is no font of the site's does nothing. */
function strayNames(overview: Overview, { options, source }: Workspace): PendingDiagnostic[] {
  const families = [...overview.families.values()]
  function check(family: string, code: Code, option: string, verb: string): PendingDiagnostic[] {
    if (families.some(declared => isNameOf(family, declared))) return []
    if (source.find(namePattern(family, '@font-face[^}]*?'))) return []
    const [nearest] = nearestWords(family, families.map(withoutHash))
    const remedy = nearest
      ? `Did you mean "${nearest}"?`
      : 'Use the name in its @font-face rule, or remove it.'
    const cause = `\`${option}\` ${verb} "${family}", but the site has no web font of that name.`
    const level = nearest ? 'warning' : 'advice'
    const summary = `in \`${option}\`, but not in the site`
    const isForReportOnly = !overview.isComplete && !nearest
    return [{ code, level, message: `${cause} ${remedy}`, family, summary, isForReportOnly }]
  }

  const { fallbacks = {}, exact } = options
  const keys = Array.isArray(fallbacks) ? [] : Object.keys(fallbacks)
  const listed = (exact?.faces ?? []).map(name => parseFaceName(name)!.family)
  return [
    ...keys.flatMap(key => check(key, 'unknown-fallbacks-key', 'fallbacks', 'has a list for')),
    ...listed.flatMap(family => check(family, 'unknown-face', 'exact.faces', 'lists')),
  ]
}

export function missingFonts(overview: Overview, workspace: Workspace): PendingDiagnostic[] {
  // A service's URL that names no family has a query that is worked out at run time.
  const computedLink = overview.unread.find(({ url }) => parseFontServiceUrl(url))
  const computed = overview.computed[0] ?? computedLink?.position
  const unread = overview.unread.filter(({ url }) => !parseFontServiceUrl(url))

  const names = undeclared(overview, workspace)
  const diagnostics = strayNames(overview, workspace)
  const isAccountedFor = names.length === 0 && Boolean(workspace.options.external?.length)
  if (computed && !isAccountedFor) return [...diagnostics, ...onComputedFonts(computed, names)]
  return unread.length > 0 ? [...diagnostics, ...onUnreadStylesheets(unread, names)] : diagnostics
}
