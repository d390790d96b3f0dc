// All that is known of one cold load, for the figures and the findings to read.
import type { FontRequest, LiveFace } from './faces.ts'
import type { FontOpener } from './font-file.ts'
import type { Request, Sheet } from './requests.ts'
import type { Recording } from './visit.ts'
import { OPTIMIZED_FONT, STAND_IN_URL } from '../../../common/file-kinds.ts'
import { facesInUse } from './faces.ts'
import { invisibleSpan } from './invisible.ts'
import { readCss, requestsOf, sheetsAmong } from './requests.ts'
import { isFont } from './traffic.ts'

export interface Download extends FontRequest {
  family: string
  /** Those that were loaded from its URL. */
  faces: LiveFace[]
  /** The characters or the icons that it draws, each once. */
  drawn: string[]
  /** It is an icon font's stand-in, of our own making. */
  isStandIn: boolean
}

export interface Story {
  page: Request
  requests: Request[]
  sheets: Sheet[]
  downloads: Download[]
  faces: LiveFace[]
  firstPaintMs: number
  /** The first paint, or sooner if all that the page had to show was invisible text. */
  shownMs: number
  /** `optimize` has made some of its fonts. */
  isOptimized: boolean
}

function drawnBy({ font }: FontRequest, faces: LiveFace[]): string[] {
  const uses = faces.flatMap(face => face.uses)
  const characters = [...new Set(uses.flatMap(use => [...use.characters]))]
  if (font?.kind !== 'icons') return characters
  const { names } = font
  const words = uses.flatMap(use => use.text.pieces.flatMap(piece => names?.spell(piece) ?? []))
  const named = new Set(words.filter(word => names!.all.has(word)))
  const letters = names?.letters.flat() ?? []
  return [...named, ...characters.filter(each => !letters.includes(each))]
}

function downloadOf(request: FontRequest, all: LiveFace[]): Download {
  const { url } = request.transfer
  const faces = all.filter(face => face.request?.transfer.url === url)
  const family = faces[0]?.family ?? request.font?.file.names.family ?? ''
  const isStandIn = STAND_IN_URL.test(url)
  return { ...request, faces, family, isStandIn, drawn: drawnBy(request, faces) }
}

export async function storyOf(recording: Recording, openFont: FontOpener): Promise<Story> {
  const { firstPaintMs } = recording
  if (firstPaintMs === undefined) throw new Error('it painted nothing')
  const requests = requestsOf(recording)
  const sheets = sheetsAmong(requests)
  const fonts: FontRequest[] = []
  for (const request of requests.filter(({ transfer }) => isFont(transfer))) {
    fonts.push({ ...request, font: await openFont(request.transfer.body!) })
  }
  const faces = facesInUse(recording, sheets, fonts)
  const hiddenFrom = faces.flatMap(face => invisibleSpan(face)?.startMs ?? [])
  const rules = [readCss(recording.ownRules, recording.url), ...sheets].flatMap(each => each.faces)
  return {
    page: requests[0],
    requests,
    sheets,
    faces,
    downloads: fonts.map(request => downloadOf(request, faces)),
    firstPaintMs: Math.round(firstPaintMs),
    shownMs: Math.round(Math.min(firstPaintMs, ...hiddenFrom)),
    isOptimized: rules.some(({ urls }) => urls.some(url => OPTIMIZED_FONT.test(url))),
  }
}
