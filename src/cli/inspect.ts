import type { Inspection } from './font-facts.ts'
import { printable } from '../common/diagnostic.ts'
import { formatTable } from '../common/table.ts'
import { inspectFont } from './font-facts.ts'
import { EXIT } from './exit.ts'

const PLATFORMS: Record<string, string> = {
  macos: 'macOS, iOS',
  windows: 'Windows',
  android: 'Android, Linux',
}

const percent = (share: number | undefined): string =>
  share === undefined ? '-' : `${(100 * share).toFixed(1)}%`

const ONE_WIDTH =
  'The database has one mean width, so this gets one scale. ' +
  'Inspect a file for the expected width error.'
const TOO_FEW_SHARED =
  'The two fonts share too few characters to estimate the width error. ' +
  'Only those that they share are fitted.'

function verdict({ differsBetweenWindowsAndMacos: differs }: Inspection): string {
  if (differs === false) return 'The vertical metrics are the same on Windows and macOS.'
  return differs
    ? 'The vertical metrics differ between Windows and macOS, so no fallback can match both.\n' +
        'Set a line-height, or give the web face its own ascent-override, descent-override and ' +
        'line-gap-override.'
    : 'The database has only the metrics that macOS uses. ' +
        'Inspect a file to compare them with those of Windows.'
}

function describeSystemFont(font: Inspection['systemFonts'][0]): string {
  const { family, localNames, widthError } = font
  const heading = `System font: ${family}, loaded as ${localNames.join(', ')}`
  if (!widthError) return `${heading}\n  ${ONE_WIDTH}`
  const texts = Object.keys(widthError.none).filter(text => widthError.balanced[text] !== undefined)
  if (texts.length === 0) return `${heading}\n  ${TOO_FEW_SHARED}`

  const rows = Object.entries(widthError).map(([fit, errors]) => [
    fit === 'none' ? 'no override' : fit,
    ...texts.map(text => percent(errors[text])),
  ])
  return `${heading}\n${formatTable([['Expected width error', ...texts], ...rows])}`
}

function summaryOf(facts: Inspection): string {
  const { family, source, characters, axes = [] } = facts
  const details = [
    facts.category,
    `weight ${facts.weight}`,
    facts.style,
    `${facts.unitsPerEm} units per em`,
    ...(characters ? [`${characters} characters`] : []),
    ...axes.map(({ tag, min, max }) => `${tag} ${min} to ${max}`),
  ]
  return `${printable(family)}, from the ${source}\n  ${printable(details.join(', '))}`
}

function verticalTable({ vertical }: Inspection): string {
  const rows = Object.entries(vertical).map(([platform, { ascent, descent, lineGap }]) => [
    PLATFORMS[platform],
    ...[ascent, descent, lineGap, ascent + descent + lineGap].map(ems => ems.toFixed(3)),
  ])
  return formatTable([['In ems', 'ascent', 'descent', 'line gap', 'line height'], ...rows])
}

function describeFits({ category, systemFonts }: Inspection): string[] {
  if (systemFonts.length > 0) return systemFonts.map(describeSystemFont)
  if (category === 'icons') return ['An icon font gets no override.']
  return ['It has none of the writing systems that can be fitted, so it gets no override.']
}

export async function inspect(input: string, { json }: { json?: boolean }): Promise<number> {
  const facts = await inspectFont(input)
  const sections = [summaryOf(facts), verticalTable(facts), verdict(facts), ...describeFits(facts)]
  console.log(json ? JSON.stringify(facts, undefined, 2) : sections.join('\n\n'))
  return EXIT.fine
}
