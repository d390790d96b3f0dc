// Which faces a page draws, and which of them on its first screen.
import type { WebFace } from '../common/faces.ts'
import type { Viewport } from '../scan/css/media.ts'
import type { RuleIndex } from '../scan/css/screen-rules.ts'
import type { Stylesheet } from '../scan/css/stylesheet.ts'
import type { TextStyle } from '../scan/css/text-style.ts'
import type { StyledText } from '../scan/html/passages.ts'
import type { LoadedSheet } from './host-stylesheet.ts'
import type { LoadedFace } from './rewrite-faces.ts'
import { groupBy, remember } from '../common/collections.ts'
import { faceFor } from '../common/face-matching.ts'
import { familyKey, styleKey } from '../common/faces.ts'
import { includes } from '../common/ranges.ts'
import { stretchRange } from '../common/stretch.ts'
import { isGeneric, isUsuallyInstalled } from '../scan/css/family-names.ts'
import { holdIn } from '../scan/css/media.ts'
import { indexRules } from '../scan/css/screen-rules.ts'
import { FIRST_STYLE } from '../scan/css/text-style.ts'
import { bodyMarkupOf, hasText } from '../scan/html/body.ts'
import { readDrawnText } from '../scan/html/drawn-text.ts'

export interface PageFaces {
  /** The most needed first. */
  firstScreen: LoadedFace[]
  /** All that it draws in any window. It is not known of a page whose text a script writes. */
  drawn?: Set<LoadedFace>
  /** A text face of the first screen that nothing draws until the page's scripts have run. */
  afterScripts?: LoadedFace
}

export interface PageStyles {
  sheets: LoadedSheet[]
  /** Whether it is a web font somewhere, which may be one whose faces are not among the page's. */
  isWebFont: (family: string) => boolean
  /** For a page whose stylesheets set no font: the family that its scripts most likely do. */
  familyInScripts: (candidates: string[]) => string | undefined
}

const VIEWPORTS: Viewport[] = [
  { width: 390, height: 844, hasMouse: false },
  { width: 1280, height: 800, hasMouse: true },
]
// The most text that a first screen is taken to hold, in characters times the square of their size.
const SCREENFUL = 500_000
// What a script is likely to render first. Nothing else has this text.
const SAMPLE = 'steadyfont'
const USUAL_APP = `<div id=root><div id=app><main><p>${SAMPLE}</p><h1>${SAMPLE}</h1>`

const indices = new WeakMap<Stylesheet, RuleIndex>()

const hasUsualWidth = ({ stretch }: WebFace): boolean => includes([stretchRange(stretch)], 100)

/** Gives a function from a piece of text to the faces that draw it. */
function facePicker(
  { sheets, isWebFont }: PageStyles,
  viewport: Viewport,
): (text: StyledText) => Set<LoadedFace> {
  const applying = sheets.flatMap(({ faces, conditions }) =>
    faces.filter(each => holdIn([...conditions, ...each.conditions], viewport)),
  )
  const families = groupBy(applying, ({ face }) => familyKey(face.family))
  const byStyle = new Map<string, LoadedFace[]>()

  /** In the order in which a browser tries them. */
  function facesFor(style: TextStyle): LoadedFace[] {
    const faces: LoadedFace[] = []
    for (const [at, name] of style.stack.entries()) {
      const family = families.get(familyKey(name))
      if (!family && (isWebFont(name) || isGeneric(name) || isUsuallyInstalled(name, at === 0))) {
        break
      }
      const all = (family ?? []).map(({ face }) => face)
      const nearest = faceFor(style, all.some(hasUsualWidth) ? all.filter(hasUsualWidth) : all)
      faces.push(
        ...(family ?? []).filter(({ face }) => styleKey(face) === styleKey(nearest!)).reverse(),
      )
    }
    return faces
  }

  return ({ text, style }) => {
    const faces = remember(byStyle, [style.weight, style.italic, style.stack].join(), () =>
      facesFor(style),
    )
    const characters = faces.length > 0 ? new Set(text.replace(/\s/g, '')) : []
    const drawing = Array.from(characters, character =>
      faces.find(({ face }) => includes(face.characters, character.codePointAt(0)!)),
    )
    return new Set(drawing.filter(each => each !== undefined))
  }
}

/** The size of each face's largest text on the first screen, and 0 for a face that comes later. */
function sizesOf(
  texts: StyledText[],
  pick: (text: StyledText) => Set<LoadedFace>,
): Map<LoadedFace, number> {
  const sizes = new Map<LoadedFace, number>()
  let filled = 0
  for (const each of texts) {
    const { text, style } = each
    const faces = pick(each)
    const size = filled < SCREENFUL ? style.size : 0
    for (const face of faces) sizes.set(face, Math.max(size, sizes.get(face) ?? 0))
    // An icon's name takes the room of one letter.
    filled += style.size ** 2 * ([...faces].some(face => face.cutsNames) ? 1 : text.length)
  }
  return sizes
}

/** Of an app, only the face of its running text is sure enough, with the icons that it names. */
function guessed(
  samples: StyledText[],
  styles: PageStyles,
): { text?: LoadedFace; icons: LoadedFace[] } {
  const pick = facePicker(styles, VIEWPORTS[0])
  const all = styles.sheets.flatMap(({ faces }) => faces)
  const iconFamilies = new Set(all.filter(({ isIcons }) => isIcons).map(({ face }) => face.family))
  const isIcons = ({ face }: LoadedFace): boolean => iconFamilies.has(face.family)
  const candidates = [...new Set(all.filter(each => !isIcons(each)).map(({ face }) => face.family))]
  const inScripts = {
    text: SAMPLE,
    style: { ...FIRST_STYLE, stack: [styles.familyInScripts(candidates) ?? []].flat() },
  }
  const [main] = [...samples, inScripts].flatMap(text => [...pick(text)])
  // Each weight of a font that spells its icons has the same ones, so the regular is the likeliest.
  const regulars = [...iconFamilies].flatMap(family => [
    ...pick({ text: SAMPLE, style: { ...FIRST_STYLE, stack: [family] } }),
  ])
  const isLikely = (each: LoadedFace): boolean => !each.cutsNames || regulars.includes(each)
  const icons = all.filter(each => each.isCut && isIcons(each) && isLikely(each))
  return { text: main, icons }
}

export function readPageFaces(html: string, styles: PageStyles): PageFaces {
  const sheets = styles.sheets.map(({ sheet, conditions }) => {
    return { rules: remember(indices, sheet, () => indexRules(sheet.css)), conditions }
  })
  const markup = bodyMarkupOf(html)
  const isApp = !hasText(markup) && /<script\b/i.test(html)
  const lists = readDrawnText(isApp ? markup + USUAL_APP : markup, sheets, VIEWPORTS)
  const isSample = ({ text }: StyledText): boolean => isApp && text.toLowerCase() === SAMPLE
  const [onPhone, onDesktop] = lists.map((texts, at) =>
    sizesOf(
      texts.filter(each => !isSample(each)),
      facePicker(styles, VIEWPORTS[at]),
    ),
  )

  // A face that only some windows draw would be preloaded in vain in the others.
  const sizeOf = (face: LoadedFace): number =>
    onDesktop.has(face) ? Math.max(onPhone.get(face)!, onDesktop.get(face)!) : 0
  // Icons are invisible until their font comes, and their cuts are small.
  const rankOf = (face: LoadedFace): number =>
    Number(face.isCut && (face.isIcons || face.cutsNames))
  const firstScreen = [...onPhone.keys()]
    .filter(face => sizeOf(face) > 0)
    .sort((a, b) => rankOf(b) - rankOf(a) || sizeOf(b) - sizeOf(a))
  if (!isApp) return { firstScreen, drawn: new Set([...onPhone.keys(), ...onDesktop.keys()]) }

  const { text, icons } = guessed(lists[0].filter(isSample), styles)
  if (!text || firstScreen.includes(text)) return { firstScreen: [...firstScreen, ...icons] }
  return { firstScreen: [...firstScreen, text, ...icons], afterScripts: text }
}
