// What all findings share: the sentence on the saving, and the sentence on `optimize`.
import type { Story } from '../story.ts'
import type { LoadFinding, Step } from '../types.ts'
import { isRented, mayBeSelfHosted } from '../../../../scan/css/font-service.ts'
import { fileNameOf, inKilobytes, listed } from '../../figures.ts'
import { BYTES_PER_MS } from '../line.ts'

/** A smaller gain is not worth a change, and may be the noise of one load. */
export const LEAST_MS = 150
export const LEAST_BYTES = 2000

interface Draft {
  kind: LoadFinding['kind']
  about: Step[]
  fact: string
  remedy: string
  savesMs?: number
  /** What the time is saved of, as in "before the first paint". */
  when?: string
  savesBytes?: number
}

function savingOf({ savesMs, savesBytes, when }: Draft): string {
  if (savesMs) return `That would save about ${(savesMs / 1000).toFixed(1)} s ${when}.`
  return savesBytes ? `That would save ${inKilobytes(savesBytes)}.` : ''
}

export function finding(draft: Draft): LoadFinding {
  const { kind, about, fact, remedy, savesMs = 0, savesBytes = 0 } = draft
  return {
    kind,
    message: [fact, remedy, savingOf(draft)].filter(Boolean).join(' '),
    urls: [...new Set(about.map(({ url }) => url))],
    savesMs: Math.round(savesMs),
    savesBytes,
  }
}

/** Bytes count as the time that they take on the line. */
export function gainOf({ savesMs, savesBytes }: LoadFinding): number {
  return Math.max(savesMs, savesBytes / BYTES_PER_MS)
}

export function namesOf(files: Step[]): string {
  return listed(files.map(({ url }) => fileNameOf(url)))
}

/** `optimize` reaches the site's own files, and those of the hosts that allow a copy. */
export function isInReach({ host, url }: Step): boolean {
  return host === null || mayBeSelfHosted(url)
}

/** The visitor gets it from a service, and the site cannot change the file. */
export function isOutOfHand({ url }: Step): boolean {
  return isRented(url)
}

/** Where `optimize` has already run, it has left this as it is, and would do so again. */
export function canOptimize(story: Story, files: Step[]): boolean {
  return !story.isOptimized && files.every(isInReach)
}

export function byOptimize(step: string, does: string): string {
  return `Set \`optimize: true\`, whose \`${step}\` step ${does}.`
}
