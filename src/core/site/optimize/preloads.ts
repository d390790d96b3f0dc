// Chooses the files that one page preloads, beside those that its author has it preload.
import type { WebFace } from '../../../common/faces.ts'
import type { LoadedSheet } from '../../../optimize/host-stylesheet.ts'
import type { PageFaces, PageStyles } from '../../../optimize/page-faces.ts'
import type { LoadedFace } from '../../../optimize/rewrite-faces.ts'
import type { LinkElement } from '../../../scan/html/page.ts'
import type { Options } from '../../../options/types.ts'
import type { StandInFile } from '../stand-ins.ts'
import type { OptimizedDocument, OptimizedEarlier, Preload } from './types.ts'
import { groupBy } from '../../../common/collections.ts'
import { familyKey, isSlanted, weightOf } from '../../../common/faces.ts'
import { overrideNameFor } from '../../../families/names.ts'
import { isRemote, pathOfUrl } from '../../../io/locate.ts'
import { urlFromPage } from '../../documents/linked-sheets.ts'
import { pathMeans } from '../../documents/public-files.ts'
import { nameOfStandIn } from '../stand-ins.ts'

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

/** What choosing needs to know of the whole site. The sets hold families' keys. */
export interface SiteInSight extends OptimizedEarlier {
  webFonts: Set<string>
  namedInCss: Set<string>
}

// In bytes: what a new connection delivers in its first round trip.
const AS_QUICK_AS_A_STAND_IN = 14_000

// Only WebKit has this query. Chromium draws the cut, and Firefox uses no preloaded stand-in.
const IN_WEBKIT = '(-webkit-transform-2d)'

/** With the faces' URLs as the page would write them. There is no `href` for a script's styles. */
export function fromPage(
  loaded: LoadedSheet,
  href: string | undefined,
  conditions: string[],
): LoadedSheet {
  const faces = loaded.faces.map(({ face, file, ...rest }): LoadedFace => {
    const urls = face.urls.map(url => urlFromPage(url, href ?? ''))
    if (typeof file?.at !== 'string') return { ...rest, face: { ...face, urls }, file }
    const moved = href === undefined ? undefined : { ...file, at: urlFromPage(file.at, href) }
    return { ...rest, face: { ...face, urls }, file: moved }
  })
  return { ...loaded, faces, conditions: [...conditions, ...loaded.conditions] }
}

export function fontChooser(site: SiteInSight): Omit<PageStyles, 'sheets'> {
  return {
    isWebFont: family => site.webFonts.has(familyKey(family)),
    familyInScripts(candidates) {
      const open = candidates.map(familyKey).filter(key => !site.namedInCss.has(key))
      // A component library sets its default font in code that is not the site's own.
      const only = candidates.length === 1 ? open[0] : undefined
      return site.familiesInScripts.find(key => open.includes(key)) ?? only
    },
  }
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

export function choosePreloads(
  links: LinkElement[],
  fonts: PageFonts,
  budget: number,
): PreloadChoice {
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

  for (const link of links.filter(isFontPreload)) {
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
  for (const face of fonts.firstScreen) {
    const { file } = face
    if (!file || taken.has(file.hash) || file.size > left) continue
    take(file)
    choice.preloads.push({ ...preloadOf(file), isAfterScripts: face === fonts.afterScripts })
    choice.hashes.push(file.hash)
  }
  choice.preloaded = new Set(fonts.faces.filter(({ file }) => file && taken.has(file.hash)))
  return choice
}

/** A stand-in does nothing for a small file that is preloaded, or a face that is not drawn. */
export function sortStandIns(
  standIns: StandInFile[],
  faces: LoadedFace[],
  { drawn, preloaded }: Pick<PageFaces, 'drawn'> & Pick<PreloadChoice, 'preloaded'>,
  { standInFaces }: SiteInSight,
  options: Options,
): { needed: StandInFile[]; inWebKit: Preload[] } {
  const byKey = groupBy(faces, ({ face }) =>
    faceKeyOf(overrideNameFor(face.family, options) ?? '', face),
  )
  const isInTime = (face: LoadedFace): boolean =>
    preloaded.has(face) && face.file!.size <= AS_QUICK_AS_A_STAND_IN
  const isWaitedFor = (font: LoadedFace[]): boolean =>
    !font.some(isInTime) && font.some(face => drawn?.has(face) ?? true)
  const needed: StandInFile[] = []
  const inWebKit: Preload[] = []
  for (const [name, [file]] of groupBy(standIns, nameOfStandIn)) {
    const keys = standInFaces.filter(([each]) => each === name).map(([, key]) => key)
    const fonts = keys.flatMap(key => (byKey.has(key) ? [byKey.get(key)!] : []))
    const cutsNames = fonts.flat().some(face => face.cutsNames && preloaded.has(face))
    if (fonts.length === 0 || fonts.some(isWaitedFor)) needed.push(file)
    else if (cutsNames) inWebKit.push({ file, type: 'font/woff2', media: IN_WEBKIT })
  }
  return { needed, inWebKit }
}
