// What is worth telling the user once a site has been seen. A warning must be rare and right.
import type { Warning } from '../common/warning.ts'
import type { Options } from '../options/types.ts'
import type { PartMention } from './homes.ts'
import type { Placement } from './placements.ts'
import type { SitePass } from './site-pass.ts'
import { relative } from 'node:path'
import { familyKey } from '../common/faces.ts'
import { COMPONENT, STYLESHEET } from '../common/file-kinds.ts'
import { nearestWords } from '../common/nearest.ts'
import { warningAt } from '../common/warning.ts'
import { quote } from '../scan/css/tokens.ts'
import { positionIn } from './documents.ts'
import { describeFailures } from './family-result.ts'
import { isIgnored, overrideNameFor } from './override-name.ts'

export interface Finding extends Warning {
  family: string
  /** A few words for the report. */
  summary: string
  /** Part of the site was out of sight, so it is for the report alone. */
  isDoubtful?: boolean
}

export interface Evidence extends Pick<SitePass, 'site' | 'named' | 'mentions' | 'unread'> {
  /** The fonts that were fitted, or would be if a stack named them. */
  fitted: Placement[]
  isWholeSite: boolean
  /** The text of each file that the site's authors wrote. Reading them takes time. */
  ownTexts: () => Promise<Map<string, string>>
}

const VARIABLE_SUFFIX = /[\s_-]*(?:variable|var|vf)$/i
const DECLARING_RULE = /@font-face\s*\{[^}]*\}|(?:@|\b)(?:import|use)\b.*|<link\b[^>]*>/gi
const NAMED_SHEETS = 3

/** Matches the name in a stack, a URL or a package's name. */
function namePattern(family: string): RegExp {
  const words = family.split(/[^\p{L}\d]+/u).filter(Boolean)
  return new RegExp(`(?<![\\p{L}\\d])${words.join('(?:%20|[\\s+_-])*')}(?![\\p{L}\\d])`, 'iu')
}

/** A UI library declares faces that a site may never use, and that its authors never name. */
function isChosenByAuthors(family: string, ownTexts: Map<string, string>): boolean {
  const pattern = namePattern(family.replace(VARIABLE_SUFFIX, ''))
  return [...ownTexts.values()].some(text => pattern.test(text))
}

/** Source that is not compiled yet may name a family in a Sass variable or a theme. */
function mayBeNamedInStyles(family: string, ownTexts: Map<string, string>): boolean {
  const pattern = namePattern(family)
  return [...ownTexts].some(([file, text]) => {
    const holdsStyles = STYLESHEET.test(file) || COMPONENT.test(file) || /\.config\./.test(file)
    return holdsStyles && pattern.test(text.replace(DECLARING_RULE, ''))
  })
}

/** `ownTexts` is left out where all that is given is the user's own. */
export async function failureWarnings(
  { families, mentions }: SitePass,
  ownTexts?: Evidence['ownTexts'],
): Promise<Warning[]> {
  const warnings: Warning[] = []
  for (const { placement, failures } of families) {
    if (failures.length === 0) continue
    const { family, position } = placement
    const isUsed = !ownTexts || mentions.some(({ key }) => key === familyKey(family))
    if (!isUsed && !isChosenByAuthors(family, await ownTexts())) continue
    warnings.push(warningAt(position, describeFailures(family, failures), family))
  }
  return warnings
}

function nearMention(family: string, { mentions, site }: Evidence): PartMention | undefined {
  const stem = (name: string): string => name.replace(VARIABLE_SUFFIX, '').replace(/[\s_-]/g, '')
  const tolerance = Math.min(2, Math.floor(stem(family).length / 4))
  const undeclared = mentions.filter(({ key }) => !site.families.has(key))
  return undeclared.find(
    ({ name }) => nearestWords(stem(name), [stem(family)], tolerance).length > 0,
  )
}

async function unnamedFinding(
  { family, position }: Placement,
  evidence: Evidence,
  options: Options,
  root: string,
): Promise<Finding | undefined> {
  const override = overrideNameFor(family, options) ?? family
  const ownTexts = await evidence.ownTexts()
  const isPasted = [...ownTexts.values()].some(text =>
    familyKey(text).includes(familyKey(override)),
  )
  if (isPasted || (!evidence.isWholeSite && mayBeNamedInStyles(family, ownTexts))) return undefined

  const fileOf = ({ part }: PartMention): string => relative(root, part.document.origin.file)
  const stack = `${quote(family)}, ${quote(override)}`
  const near = nearMention(family, evidence)
  const outOfReach = evidence.mentions.find(({ key }) => key === familyKey(family))
  const isChosen = isChosenByAuthors(family, ownTexts)
  if (!outOfReach && !isChosen && !near?.leadsStack) return undefined

  let message =
    `"${family}" is fitted, but no font stack in the site's CSS or scripts names it. ` +
    `Where it is set, such as in a library's theme or a server's template, write ${stack}. ` +
    'If it needs no fallback, list it in `ignoreFamilies`.'
  if (outOfReach) {
    message =
      `"${family}" is fitted, but the stack that names it in ${fileOf(outOfReach)} ` +
      `cannot be edited. Write ${stack} there.`
  } else if (near) {
    message =
      `"${family}" is loaded, but no font stack names it. ${fileOf(near)} names "${near.name}", ` +
      `which nothing declares. Write ${quote(family)} there.`
  }
  const summary =
    near && !outOfReach ? `a stack says "${near.name}"` : 'no stack names its override'
  const isDoubtful = !evidence.isWholeSite && !outOfReach && !near
  return { ...warningAt(position, message), family, summary, isDoubtful }
}

function unreadFindings({ mentions, site, unread }: Evidence, options: Options): Finding[] {
  const urls = [...new Set(unread)].slice(0, NAMED_SHEETS).join(', ')
  const undeclared = mentions.filter(
    ({ key, name, leadsStack, mayBeWebFont }) =>
      urls && leadsStack && mayBeWebFont && !site.families.has(key) && !isIgnored(name, options),
  )
  return undeclared.map(({ name, part, end }) => {
    const message =
      `Cannot fit "${name}": nothing in the build declares it. It may come from ${urls}, ` +
      'which could not be read. Give its file in the `external` option, as ' +
      '{ family, src }. If it is not a web font, list it in `ignoreFamilies`.'
    const position = positionIn(part.document, part.offset + end)
    return { ...warningAt(position, message), family: name, summary: `${urls} may declare it` }
  })
}

export async function usageFindings(
  evidence: Evidence,
  options: Options,
  root: string,
): Promise<Finding[]> {
  const byKey = new Map(evidence.fitted.map(placement => [familyKey(placement.family), placement]))
  const unnamed = [...byKey].filter(([key]) => !evidence.named.has(key)).map(([, font]) => font)
  const findings = await Promise.all(
    unnamed.map(font => unnamedFinding(font, evidence, options, root)),
  )

  const explained = new Set(unnamed.map(({ family }) => nearMention(family, evidence)?.key))
  const firstOfEach = new Map(
    evidence.mentions.toReversed().map(mention => {
      return [`${mention.key} ${mention.leadsStack}`, mention]
    }),
  )
  const mentions = [...firstOfEach.values()].filter(({ key }) => !explained.has(key))
  return [
    ...findings.flatMap(found => found ?? []),
    ...unreadFindings({ ...evidence, mentions }, options),
  ]
}
