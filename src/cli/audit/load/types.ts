// What a cold load gives the reports. Times are in milliseconds from the start of the visit.

export interface Span {
  startMs: number
  endMs: number
}

export interface FileCost extends Span {
  /** A path, if it is on the page's own host. */
  url: string
  /** Null for the page's own. */
  host: string | null
  family: string
  /** As they were sent, and so after any compression. */
  bytes: number
  /** Of its characters or icons, from 0 to 1. Null if that cannot be told. */
  usedShare: number | null
  preloaded: boolean
}

export interface LoadFinding {
  kind:
    | 'blocking-stylesheet'
    | 'import-chain'
    | 'invisible-text'
    | 'not-preloaded'
    | 'unused-preload'
    | 'preload-without-crossorigin'
    | 'loaded-twice'
    | 'old-format'
    | 'unused-icons'
    | 'unused-characters'
    | 'cut-too-small'
    | 'faked-style'
  message: string
  /** The stylesheets or fonts that it is about. */
  urls: string[]
  savesMs: number
  savesBytes: number
}

export interface Frame {
  atMs: number
  /** A `data:` URL. */
  picture: string
}

/** A request that leads to a font: the page, or a stylesheet. */
export type Step = Span & Pick<FileCost, 'url' | 'host' | 'bytes'>

export interface Load {
  firstPaintMs: number
  fontsInMs: number
  /** For how long the page was on screen without its fonts. */
  waitMs: number
  invisibleMs: number
  bytes: number
  files: FileCost[]
  findings: LoadFinding[]
  /** For the HTML report only. */
  pictures?: { frames: Frame[]; steps: Step[] }
}
