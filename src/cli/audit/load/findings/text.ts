// What a visitor sees of the text: none at all, or a style that the browser has to fake.
import type { LiveFace, Use } from '../faces.ts'
import type { Story } from '../story.ts'
import type { LoadFinding } from '../types.ts'
import { groupBy } from '../../../../common/collections.ts'
import { isSlanted, weightOf } from '../../../../common/faces.ts'
import { parseFontServiceUrl } from '../../../../scan/css/font-service.ts'
import { inSeconds, listed } from '../../figures.ts'
import { invisibleTime } from '../invisible.ts'
import { byOptimize, canOptimize, finding, isOutOfHand, LEAST_MS } from './finding.ts'

// Browsers thicken a lighter face for text of this weight or more.
const BOLD = 600

const familiesOf = (faces: LiveFace[]): string => listed(faces.map(({ family }) => `"${family}"`))

function isFromService({ sheet }: LiveFace): boolean {
  return sheet !== undefined && parseFontServiceUrl(sheet.url) !== undefined
}

function swapRemedy(face: LiveFace, story: Story): string {
  const source = face.sheet ?? story.page
  // `optimize` never overrules a `font-display` that the author chose.
  if (face.display === 'auto' && canOptimize(story, [source])) {
    return byOptimize('swap', 'shows the fallback meanwhile')
  }
  if (isFromService(face)) return 'Put `display=swap` in the URL of the stylesheet.'
  if (isOutOfHand(source)) return "Set `font-display` to `swap` in the font service's settings."
  return 'Write `font-display: swap` in the `@font-face` rule.'
}

export function invisibleText(story: Story): LoadFinding[] {
  const blocking = story.faces.filter(face => invisibleTime([face], 'others') >= LEAST_MS)
  return [...groupBy(blocking, face => swapRemedy(face, story))].map(([remedy, faces]) => {
    const [here, elsewhere] = [invisibleTime(faces), invisibleTime(faces, 'others')]
    const inEach = `for ${inSeconds(here)} in Chromium, and ${inSeconds(elsewhere)} elsewhere`
    const duration = elsewhere - here < LEAST_MS ? 'while the font loads' : inEach
    return finding({
      kind: 'invisible-text',
      about: faces.map(({ request }) => request!),
      fact: `Text in ${familiesOf(faces)} is invisible ${duration}.`,
      remedy,
      savesMs: elsewhere,
      when: 'of invisible text',
    })
  })
}

/** A file that is bold or slanted itself is left so, and a variable one may have the style. */
function fakedStyle(face: LiveFace, { text, characters }: Use): string | undefined {
  const font = face.request?.font
  if (font?.kind !== 'text' || !/[\p{L}\p{N}]/u.test(characters)) return undefined
  const { axes, declared } = font.file
  const hasAxis = (...tags: string[]): boolean => axes.some(({ tag }) => tags.includes(tag))
  const heaviest = Math.max(weightOf(face)[1], declared.weight ?? 0)
  const hasBold = heaviest >= BOLD || (hasAxis('wght') && !face.weight)
  const hasItalic = isSlanted(face) || declared.italic || hasAxis('ital', 'slnt')
  const isBoldFaked = text.weight >= BOLD && text.mayFake.bold && !hasBold
  const isItalicFaked = text.italic && text.mayFake.italic && !hasItalic
  if (!isBoldFaked && !isItalicFaked) return undefined
  return text.italic ? `${text.weight} italic` : String(text.weight)
}

export function fakedStyles({ faces }: Story): LoadFinding[] {
  const fakes = faces.flatMap(face =>
    face.uses.flatMap(use => {
      const style = fakedStyle(face, use)
      return style ? { face, style, selector: use.text.selector } : []
    }),
  )
  return [...groupBy(fakes, ({ face }) => face.family)].map(([family, same]) => {
    const styles = listed(same.map(({ style }) => style))
    const [{ face: first, selector }] = same
    const how = isFromService(first)
      ? 'Ask for it in the URL of the stylesheet'
      : 'Add an `@font-face` rule for it, or list it in the `weights` or `styles` of `fonts`'
    return finding({
      kind: 'faked-style',
      about: same.map(({ face }) => face.request!),
      fact: `"${family}" has no face for ${styles}, so the browser fakes it in ${selector}.`,
      remedy: `${how}. That saves no time, but gives the letters as they were designed.`,
    })
  })
}
