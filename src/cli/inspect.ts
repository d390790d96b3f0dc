import type { Inspection } from './font-facts.ts'
import { printable } from '../common/warning.ts'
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

function verdict({ differsBetweenWindowsAndMacos: differs }: Inspection): string {
  if (differs === undefined)
    return 'The database has only the metrics that macOS uses. Inspect a file to compare them with those of Windows.'
  return differs
    ? 'The vertical metrics differ between Windows and macOS, so no fallback can match both. Set a line-height, or give the web face\nits own ascent-override, descent-override and line-gap-override.'
    : 'The vertical metrics are the same on Windows and macOS.'
}

function describeSystemFont({
  family,
  localNames,
  widthError,
}: Inspection['systemFonts'][0]): string {
  const heading = `System font: ${family}, loaded as ${localNames.join(', ')}`
  if (!widthError)
    return `${heading}\n  The database has one mean width, so this gets one scale. Inspect a file for the expected width error.`
  const texts = Object.keys(widthError.none).filter(text => widthError.balanced[text] !== undefined)
  if (texts.length === 0)
    return `${heading}\n  The two fonts share too few characters to estimate the width error. Only those that they share are fitted.`
  return `${heading}\n${formatTable([['Expected width error', ...texts], ...Object.entries(widthError).map(([fit, errors]) => [fit === 'none' ? 'no override' : fit, ...texts.map(text => percent(errors[text]))])])}`
}

export async function inspect(input: string, { json }: { json?: boolean }): Promise<number> {
  const facts = await inspectFont(input)
  const {
    family,
    source,
    category,
    weight,
    style,
    unitsPerEm,
    characters,
    axes = [],
    vertical,
    systemFonts,
  } = facts
  const summary = [
    category,
    `weight ${weight}`,
    style,
    `${unitsPerEm} units per em`,
    ...(characters ? [`${characters} characters`] : []),
    ...axes.map(({ tag, min, max }) => `${tag} ${min} to ${max}`),
  ]
  const rows = Object.entries(vertical).map(([platform, { ascent, descent, lineGap }]) => [
    PLATFORMS[platform],
    ...[ascent, descent, lineGap, ascent + descent + lineGap].map(ems => ems.toFixed(3)),
  ])
  const nothingToFit =
    category === 'icons'
      ? 'An icon font gets no override.'
      : 'It has no Latin, Greek or Cyrillic characters, so it gets no override.'
  console.log(
    json
      ? JSON.stringify(facts, undefined, 2)
      : [
          `${printable(family)}, from the ${source}\n  ${printable(summary.join(', '))}`,
          formatTable([['In ems', 'ascent', 'descent', 'line gap', 'line height'], ...rows]),
          verdict(facts),
          ...(systemFonts.length > 0 ? systemFonts.map(describeSystemFont) : [nothingToFit]),
        ].join('\n\n'),
  )
  return EXIT.fine
}
