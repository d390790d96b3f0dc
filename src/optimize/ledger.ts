// What `optimize` has done in one build, for the summary and the report.
import type { WebFace } from '../common/faces.ts'

export type Step = 'self-hosted' | 'converted' | 'cut' | 'swap'

export const SERVED_BY_OTHER_TOOL = "the framework's font tool serves it"

export interface FaceOutcome {
  face: WebFace
  steps: Step[]
  /** Why a step was left out. */
  notes: string[]
  /** The file that a visitor got, and the one that they now get first. */
  before?: FileSize
  after?: FileSize
}

export interface FileSize {
  /** Of its content. */
  hash: string
  size: number
}

export interface Ledger {
  faces: Map<string, FaceOutcome>
  /** The URLs of the stylesheets that the site now serves itself. */
  hosted: Set<string>
  /** The hosts that those and the fonts came from. */
  hosts: Set<string>
  /** The hashes of the files that each page has been given a preload for, by the page's ID. */
  preloads: Map<string, string[]>
  /** How many of a framework's routes have been given preloads. */
  routes: number
}

export function createLedger(): Ledger {
  return { faces: new Map(), hosted: new Set(), hosts: new Set(), preloads: new Map(), routes: 0 }
}
