// One font that is downloaded more than once, under one URL or two.
import type { OpenedFont } from '../font-file.ts'
import type { Download, Story } from '../story.ts'
import type { LoadFinding } from '../types.ts'
import { sum } from '../../../../common/collections.ts'
import { CUT_FONT } from '../../../../common/file-kinds.ts'
import { intersect, sizeOf } from '../../../../common/ranges.ts'
import { fileNameOf, listed } from '../../figures.ts'
import { finding, LEAST_BYTES } from './finding.ts'
import { isUnusedPreload, lacksCrossorigin } from './preloads.ts'

const SAMPLE = 'Hamburgefonstiv'
const LEAST_OVERLAP = 0.9

/** Names alone mislead: tools often give every weight of a family the same one. */
function designOf({ file }: OpenedFont): string {
  const { advance } = file.instance()
  const widths = Array.from(SAMPLE, letter => advance(letter.codePointAt(0)!))
  const { names, declared, axes } = file
  return JSON.stringify([names.postscript, declared.weight, declared.italic, axes, widths])
}

/** The same bytes, or the same design with the same letters, as when two formats are loaded. */
function isSameFont(one: Download, other: Download): boolean {
  const [a, b] = [one.font, other.font]
  if (!a || !b) return false
  if (a.hash === b.hash) return true
  if (a.kind !== 'text' || b.kind !== 'text' || !a.file.names.postscript) return false
  const sizes = [sizeOf(a.file.characters), sizeOf(b.file.characters)]
  // One host's subsets may lie within each other on purpose, as Google's do.
  const toCover = one.host === other.host ? Math.max(...sizes) : Math.min(...sizes)
  const shared = sizeOf(intersect(a.file.characters, b.file.characters))
  return shared >= LEAST_OVERLAP * toCover && designOf(a) === designOf(b)
}

export function loadedTwice({ downloads }: Story): LoadFinding[] {
  // A faulty preload has a finding of its own, and a cut is meant to repeat its whole font.
  const files = downloads
    .filter(each => !isUnusedPreload(each) && !lacksCrossorigin(each))
    .filter(each => each.bytes > 0 && !each.isStandIn && !CUT_FONT.test(each.url))
    .sort((a, b) => b.bytes - a.bytes)
  const pairs = files.flatMap((copy, at) => {
    const first = files.slice(0, at).find(other => isSameFont(other, copy))
    return first ? { first, copy } : []
  })
  const savesBytes = sum(pairs, ({ copy }) => copy.bytes)
  if (savesBytes < LEAST_BYTES) return []
  const [{ first, copy }] = pairs
  const families = listed(pairs.map(pair => `"${pair.copy.family}"`))
  const places = first.url === copy.url ? fileNameOf(copy.url) : `${first.url} and ${copy.url}`
  const about = pairs.flatMap(pair => [pair.first, pair.copy])
  const fact = `The page downloads ${families} twice, as ${places}.`
  const remedy = 'Have all its `@font-face` rules and preloads name one URL.'
  return [finding({ kind: 'loaded-twice', about, fact, remedy, savesBytes })]
}
