// Chooses the files that one page preloads, beside those that its author has it preload.
import type { WebFace } from '../../../common/faces.ts'
import type { PageFaces } from '../../../optimize/page-faces.ts'
import type { LoadedFace } from '../../../optimize/rewrite-faces.ts'
import type { LinkElement, Page } from '../../../scan/html/page.ts'
import type { OptimizedDocument, Preload } from './types.ts'
import { familyKey, isSlanted, weightOf } from '../../../common/faces.ts'
import { isRemote, pathOfUrl } from '../../../io/locate.ts'
import { pathMeans } from '../../documents/public-files.ts'

export interface PreloadChoice extends Pick<OptimizedDocument, 'preloads' | 'movedPreloads'> {
  /** Every face that is preloaded, by whichever link. */
  preloaded: Set<LoadedFace>
  /** Of the files that we add a link for. */
  hashes: string[]
}

interface PageFonts extends PageFaces {
  /** In the order of their rules, with their URLs as the page would write them. */
  faces: LoadedFace[]
  /** The names of the files that the `fonts` option has every page preload. */
  preloadedByOption: string[]
}

/** The same for an icon font's face and for its stand-in's, given the stand-in's family. */
export function faceKeyOf(family: string, face: WebFace): string {
  return [familyKey(family), weightOf(face), isSlanted(face)].join(' ')
}

function isFontPreload({ attributes: { rel = '', as, href } }: LinkElement): boolean {
  return /\bpreload\b/i.test(rel) && as?.toLowerCase() === 'font' && Boolean(href)
}

function isSameFile(a: string, b: string): boolean {
  if (isRemote(a) && isRemote(b)) return a.replace(/^\w+:/, '') === b.replace(/^\w+:/, '')
  return !isRemote(a) && !isRemote(b) && pathMeans(a, pathOfUrl(b).replace(/^(?:\.*\/)+/, ''))
}

const preloadOf = ({ at, type }: NonNullable<LoadedFace['file']>): Preload => ({ file: at, type })

/** The face whose file a browser now asks for, where it asked for this URL. */
function faceInPlaceOf(href: string, faces: LoadedFace[]): LoadedFace | undefined {
  const at = faces.findLastIndex(({ face }) => face.urls.some(url => isSameFile(href, url)))
  if (at < 0) return undefined
  return !faces[at].isCut && faces[at + 1]?.isCut ? faces[at + 1] : faces[at]
}

export function choosePreloads(page: Page, fonts: PageFonts, budget: number): PreloadChoice {
  const choice: PreloadChoice = {
    preloads: [],
    movedPreloads: [],
    preloaded: new Set(),
    hashes: [],
  }
  const taken = new Set<string>()
  let left = budget
  function take({ hash, size }: NonNullable<LoadedFace['file']>): void {
    if (!taken.has(hash)) left -= size
    taken.add(hash)
  }

  for (const link of page.linkElements.filter(isFontPreload)) {
    const href = link.attributes.href!
    const file = faceInPlaceOf(href, fonts.faces)?.file
    if (!file) continue
    take(file)
    const isRight = typeof file.at === 'string' && isSameFile(href, file.at)
    if (!isRight) choice.movedPreloads.push({ link, preload: preloadOf(file) })
  }
  for (const { file, face } of fonts.faces) {
    const isListed = fonts.preloadedByOption.some(name => face.urls[0].includes(name))
    if (file && isListed) take(file)
  }
  for (const { file } of fonts.firstScreen) {
    if (!file || taken.has(file.hash) || file.size > left) continue
    take(file)
    choice.preloads.push(preloadOf(file))
    choice.hashes.push(file.hash)
  }
  choice.preloaded = new Set(fonts.faces.filter(({ file }) => file && taken.has(file.hash)))
  return choice
}
