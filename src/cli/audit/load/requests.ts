// The requests of a visit that have to do with fonts, in the page's own time.
import type { WebFace } from '../../../common/faces.ts'
import type { Transfer } from './traffic.ts'
import type { Step } from './types.ts'
import type { Recording } from './visit.ts'
import { parseStylesheet } from '../../../scan/css/stylesheet.ts'

export interface Request extends Step {
  transfer: Transfer
  /** It held up the first paint. */
  isBlocking: boolean
}

export interface Sheet extends Request {
  importedBy?: Sheet
  /** Their URLs are absolute. */
  faces: WebFace[]
  imports: string[]
}

export function absolute(url: string, base: string): string {
  return URL.canParse(url, base) ? new URL(url, base).href.replace(/#.*/s, '') : url
}

/** Those of the page itself that were answered. */
export function requestsOf({ transfers, timeOrigin, blocking }: Recording): Request[] {
  const answered = transfers.filter(
    ({ isInMainFrame, status }) => isInMainFrame && status >= 200 && status < 300,
  )
  // A page may send its visitor on to another, whose time starts anew.
  const pageAt = answered.findLastIndex(({ type }) => type === 'Document')
  const ofPage = answered.slice(Math.max(0, pageAt))
  const own = ofPage[0] && new URL(ofPage[0].finalUrl).host
  return ofPage.map(transfer => {
    const { host, pathname, search } = new URL(transfer.url)
    return {
      transfer,
      ...(host === own ? { url: pathname + search, host: null } : { url: transfer.url, host }),
      bytes: transfer.bytes,
      startMs: Math.max(0, Math.round(transfer.start - timeOrigin)),
      endMs: Math.round(transfer.end! - timeOrigin),
      isBlocking: blocking.includes(transfer.url),
    }
  })
}

export function readCss(css: string, base: string): Pick<Sheet, 'faces' | 'imports'> {
  const { faces, imports } = parseStylesheet(css)
  return {
    faces: faces.map(({ face }) => ({ ...face, urls: face.urls.map(url => absolute(url, base)) })),
    imports: imports.map(({ url }) => absolute(url, base)),
  }
}

export function sheetsAmong(requests: Request[]): Sheet[] {
  const sheets: Sheet[] = requests
    .filter(({ transfer }) => transfer.type === 'Stylesheet')
    .map(each => ({ ...each, ...readCss(String(each.transfer.body), each.transfer.finalUrl) }))
  for (const sheet of sheets) {
    // One that was asked for before its importer came is linked or preloaded as well.
    sheet.importedBy = sheets.find(
      ({ imports, endMs }) => imports.includes(sheet.transfer.url) && endMs <= sheet.startMs,
    )
  }
  return sheets
}

/** From the stylesheet that the page links down to this one. */
export function chainTo(sheet: Sheet): Sheet[] {
  return sheet.importedBy ? [...chainTo(sheet.importedBy), sheet] : [sheet]
}

export function hasWebFonts({ faces }: Sheet): boolean {
  return faces.some(({ urls }) => urls.length > 0)
}
