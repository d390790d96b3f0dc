// Font files that are larger than they need be. Each saving comes from making the smaller file.
import type { Download, Story } from '../story.ts'
import type { LoadFinding } from '../types.ts'
import { groupBy, sum } from '../../../../common/collections.ts'
import { CUT_FONT } from '../../../../common/file-kinds.ts'
import { textOf } from '../../../../common/ranges.ts'
import { hasColour } from '../../../../metrics/classify.ts'
import { formatOf } from '../../../../self-host/source-face.ts'
import { listOfStrings } from '../../advice.ts'
import { inKilobytes, listed } from '../../figures.ts'
import { byOptimize, canOptimize, finding, isOutOfHand, LEAST_BYTES, namesOf } from './finding.ts'

/** A file, and the size that it could have. */
type Saving = Download & { size: number }

// A text font keeps these whatever the page says today, as `optimize` has it.
const ASCII = textOf([[0x20, 0x7e]])
// A cut is advised where it halves a file and saves this much, so a usual Latin subset passes.
const LEAST_CUT_BYTES = { icons: 10_000, text: 30_000 }
const MOST_NAMED = 30

const savedBy = (files: Saving[]): number => sum(files, ({ bytes, size }) => bytes - size)

function mayBeRemade(download: Download): boolean {
  const { font, faces, isStandIn, bytes } = download
  const isUsed = faces.length > 0 && bytes > 0 && !isStandIn
  return isUsed && Boolean(font?.mayBeCopied) && !isOutOfHand(download)
}

function mayBeCut(download: Download): boolean {
  const { font, faces, drawn, url } = download
  if (!mayBeRemade(download) || font!.kind === 'symbols' || hasColour(font!.file)) return false
  // An optional font has one chance, so there can be no whole font behind its cut.
  return drawn.length > 0 && !CUT_FONT.test(url) && faces.every(each => each.display !== 'optional')
}

/** With only what the page needs, if it can be cut. */
export async function smallestSize(download: Download): Promise<number> {
  const { font, drawn, bytes } = download
  if (!mayBeCut(download)) return bytes
  const text = font!.kind === 'text' ? ASCII + drawn.join('') : drawn.join(' ')
  return Math.min(bytes, (await font!.sizeWithOnly(text)) ?? bytes)
}

/** A file that was asked for twice counts once. */
function distinct(downloads: Download[]): Download[] {
  return [...groupBy(downloads.filter(mayBeRemade), ({ url }) => url).values()].map(([one]) => one)
}

function byReach(savings: Saving[], story: Story): [byOption: boolean, files: Saving[]][] {
  return [...groupBy(savings, file => canOptimize(story, [file]))]
}

export async function oldFormats(story: Story): Promise<LoadFinding[]> {
  const savings: Saving[] = []
  for (const file of distinct(story.downloads)) {
    if (formatOf(file.transfer.body!) === 'woff2') continue
    const size = (await file.font!.sizeAsWoff2()) ?? file.bytes
    if (file.bytes - size >= LEAST_BYTES) savings.push({ ...file, size })
  }
  return byReach(savings, story).map(([byOption, about]) => {
    const fact = `The page loads ${namesOf(about)} in an older format than WOFF2.`
    const remedy = byOption
      ? byOptimize('convert', 'makes WOFF2 files')
      : 'Convert it with `steadyfont subset`, and put the WOFF2 file first in `src`.'
    return finding({ kind: 'old-format', about, fact, remedy, savesBytes: savedBy(about) })
  })
}

/** The cut of the same family and style that `optimize` put ahead of this whole font. */
function cutAheadOf({ faces: [face] }: Download, { faces }: Story): boolean {
  return faces.some(
    ({ family, weight, style, request }) =>
      CUT_FONT.test(request?.url ?? '') &&
      `${family} ${weight} ${style}` === `${face.family} ${face.weight} ${face.style}`,
  )
}

function describeExcess(about: Saving[], kind: 'icons' | 'text'): string {
  const [has, needs] = [sum(about, ({ bytes }) => bytes), sum(about, ({ size }) => size)]
  const families = listed(about.map(({ family }) => `"${family}"`))
  const loaded = `The page loads ${inKilobytes(has)} of ${families}`
  if (kind === 'text') return `${loaded}, where ${inKilobytes(needs)} would hold all its letters.`
  const [used, all] = [sum(about, each => each.drawn.length), sum(about, each => each.font!.count)]
  return `${loaded} to draw ${used} of ${all.toLocaleString('en')} icons.`
}

export async function unusedGlyphs(story: Story, kind: 'icons' | 'text'): Promise<LoadFinding[]> {
  const savings: Saving[] = []
  for (const file of distinct(story.downloads)) {
    const least = Math.max(LEAST_CUT_BYTES[kind], file.bytes / 2)
    if (file.font!.kind !== kind || file.bytes < least || cutAheadOf(file, story)) continue
    const size = await smallestSize(file)
    if (file.bytes - size >= least) savings.push({ ...file, size })
  }
  return byReach(savings, story).map(([byOption, about]) => {
    const byHand = story.isOptimized
      ? 'steadyfont did not cut it. Build with `report: true`, or `--report`, to see why.'
      : 'Cut it down with `steadyfont subset`, and serve it from your site.'
    return finding({
      kind: kind === 'icons' ? 'unused-icons' : 'unused-characters',
      about,
      fact: describeExcess(about, kind),
      remedy: byOption ? byOptimize('cut', 'sends only what the site uses') : byHand,
      savesBytes: savedBy(about),
    })
  })
}

function asEscape(character: string): string {
  return `\\u{${character.codePointAt(0)!.toString(16)}}`
}

/** Text that the build did not see has sent the browser for the whole font as well. */
export function cutsTooSmall(story: Story): LoadFinding[] {
  const wholes = distinct(story.downloads).filter(
    file => !CUT_FONT.test(file.url) && file.drawn.length > 0 && cutAheadOf(file, story),
  )
  if (wholes.length === 0) return []
  const missing = [...new Set(wholes.flatMap(({ drawn }) => drawn))].slice(0, MOST_NAMED)
  const names = missing.filter(each => [...each].length > 1)
  const characters = missing.filter(each => !names.includes(each)).join('')
  const written = characters.replace(/[\p{C}'`\\]/gu, asEscape)
  const settings = [
    ...(written ? [`characters: '${written}'`] : []),
    ...(names.length > 0 ? [`icons: ${listOfStrings(names)}`] : []),
  ]
  return [
    finding({
      kind: 'cut-too-small',
      about: wholes,
      fact: `The page has text that the build did not see, so it loads ${namesOf(wholes)} too.`,
      remedy: `Have the cut files keep it: \`optimize: { ${settings.join(', ')} }\`.`,
      savesBytes: sum(wholes, ({ bytes }) => bytes),
    }),
  ]
}
