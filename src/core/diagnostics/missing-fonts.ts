// The fonts that a site seems to have, and whose declarations were not found.
import type { Code } from '../../common/diagnostic.ts'
import type { Options } from '../../options/types.ts'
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

type Named = [family: string, code: Code, where: string]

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

function onComputedFonts({ computed: [position] }: Overview, names: Use[]): PendingDiagnostic[] {
  const cause = 'a script puts a link or a face together at run time, where no build can read it'
  const common = { code: 'computed-font', position, summary: 'a script works it out' } as const
  if (names.length > 0) {
    return names.map(({ name }) => {
      const message = `Cannot fit "${name}": ${cause}. ${REMEDY}`
      return { ...common, level: 'warning', message, family: name }
    })
  }
  const message =
    `Cannot fit a font: ${cause}. Name it in the \`external\` option, ` +
    'and write "Its Name override" after it in its stack.'
  return [{ ...common, level: 'advice', message }]
}

function onUnreadStylesheets({ unread }: Overview, names: Use[]): PendingDiagnostic[] {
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

/** The families that options name, each with the words for where. */
function namedByOptions({ fallbacks = {}, exact }: Options): Named[] {
  const keys = Array.isArray(fallbacks) ? [] : Object.keys(fallbacks)
  const listed = (exact?.faces ?? []).map(name => parseFaceName(name)!.family)
  return [
    ...keys.map((family): Named => [family, 'unknown-fallbacks-key', '`fallbacks` has a list for']),
    ...listed.map((family): Named => [family, 'unknown-face', '`exact.faces` lists']),
  ]
}

/** A name in the options that is no font of the site's does nothing. */
function strayNames(overview: Overview, { options, source }: Workspace): PendingDiagnostic[] {
  const { families, isComplete } = overview
  const isDeclared = (key: string): boolean =>
    [...families.values()].some(family => isNameOf(key, family)) ||
    Boolean(source.find(namePattern(key, '@font-face[^}]*?')))
  return namedByOptions(options)
    .filter(([family]) => !isDeclared(family))
    .map(([family, code, where]) => {
      const [nearest] = nearestWords(family, [...families.values()].map(withoutHash))
      const message =
        `${where} "${family}", but the site has no web font of that name. ` +
        (nearest
          ? `Did you mean "${nearest}"?`
          : 'Use the name in its @font-face rule, or remove it.')
      return {
        code,
        level: nearest ? 'warning' : 'advice',
        message,
        family,
        summary: `in ${where.split(' ')[0]}, but not in the site`,
        isForReportOnly: !isComplete && !nearest,
      }
    })
}

export function missingFonts(given: Overview, workspace: Workspace): PendingDiagnostic[] {
  // A service's URL that names no family has a query that is worked out at run time.
  const isComputed = ({ url }: Overview['unread'][0]): boolean => Boolean(parseFontServiceUrl(url))
  const unread = given.unread.filter(link => !isComputed(link))
  const inLinks = given.unread.filter(isComputed).map(({ position }) => position)
  const overview = { ...given, unread, computed: [...given.computed, ...inLinks] }

  const names = undeclared(overview, workspace)
  const diagnostics = strayNames(overview, workspace)
  const isAccountedFor = names.length === 0 && Boolean(workspace.options.external?.length)
  if (overview.computed.length > 0 && !isAccountedFor) {
    return [...diagnostics, ...onComputedFonts(overview, names)]
  }
  return unread.length > 0 ? [...diagnostics, ...onUnreadStylesheets(overview, names)] : diagnostics
}
