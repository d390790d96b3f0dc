// What `optimize` has worked out for a site. The rest of this folder is loaded only if it is on.
import type { Position } from '../../../common/diagnostic.ts'
import type { Edit } from '../../../common/edits.ts'
import type { Problem } from '../../../common/problem.ts'
import type { Asset } from '../../../io/assets.ts'
import type { LoadedSheet } from '../../../optimize/host-stylesheet.ts'
import type { LinkElement } from '../../../scan/html/page.ts'
import type { ParsedDocument } from '../../documents/document.ts'

export interface Preload {
  /** One of ours, or a URL as the page must write it. */
  file: Asset | string
  type: string
  media?: string
  /** The page has no use for it until its scripts have run, so it should not hold them up. */
  isAfterScripts?: boolean
}

export interface OptimizedDocument {
  /** To its rules and imports. They refer to `assets` as a plan's edits do. */
  edits: Edit[]
  assets: Asset[]
  /** Its own rules and the remote ones that it loads, in the order of the cascade. */
  sheets: LoadedSheet[]
  /** The links that are to lead to one of our stylesheets. */
  hostedLinks: { link: LinkElement; asset: Asset }[]
  /** The author's preloads that are to lead to another file. */
  movedPreloads: { link: LinkElement; preload: Preload }[]
  removedLinks: LinkElement[]
  preloads: Preload[]
}

/** Something that was to be optimized, and was not. */
export type Omission = { position: Position } & (
  | { kind: 'download'; url: string; problem: Problem }
  | { kind: 'link-in-script' | 'link-not-editable' | 'base-unknown' | 'void-import'; url: string }
  | { kind: 'face-not-editable'; family: string }
  | { kind: 'policy'; directive: string }
)

/** What a bundler's output no longer shows of the documents that it was made from. */
export interface OptimizedEarlier {
  /** The stylesheets that are served as they are, or that a script carries. */
  stylesheets: { parsed: ParsedDocument; sheets: LoadedSheet[] }[]
  /** The keys of the families that scripts name, the likeliest to set the text first. */
  familiesInScripts: string[]
  /** The other hosts that links and imports still lead to. */
  hostsInUse: string[]
  /** For each stand-in, by its file's name, the faces that it stands in for. */
  standInFaces: [name: string, faceKey: string][]
}

export interface OptimizedSite {
  byDocument: Map<string, OptimizedDocument>
  omissions: Omission[]
  forLater: OptimizedEarlier
}
