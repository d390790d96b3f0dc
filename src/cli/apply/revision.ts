// From edits to documents, the next version of a whole site: with its maps, and with every hash of
// what has changed, in whichever file that stands.
import type { FileEdits } from './edits.ts'
import type { Direction } from './hash-edits.ts'
import type { Holdings } from './holdings.ts'
import type { BuiltSite, Obstacle, Reader } from './site.ts'
import { remember } from '../../common/collections.ts'
import { Problem } from '../../common/problem.ts'
import { inlineMapEdits, mapFileEdits } from '../../common/source-maps.ts'
import { decodeFile } from '../../io/encoding.ts'
import { hashEdits } from './hash-edits.ts'
import { ALGORITHMS, findHashes } from './hash-search.ts'
import { digestOf, findHoldings, searchable } from './holdings.ts'

type Blocked = Map<string, Obstacle>

export interface Revision {
  read: Reader
  changed: Set<string>
  holdings: Holdings
  /** The files whose source map could not follow the edits. */
  unreadMaps: string[]
  /** The edited documents that must stay as they are. If there are any, the rest is void. */
  blocked: Blocked
}

/** Gives nothing if the file cannot be opened or decoded. */
function mapText(name: string, site: BuiltSite, before: Reader): string | undefined {
  try {
    return site.obstacleTo(name) ? undefined : decodeFile(before(name)).text
  } catch (error) {
    if (!(error instanceof Problem)) throw error
  }
}

function withMaps(
  given: Map<string, FileEdits>,
  site: BuiltSite,
  before: Reader,
): { edits: Map<string, FileEdits>; unreadMaps: string[] } {
  const edits = new Map(given)
  const unreadMaps: string[] = []
  for (const [name, edit] of given) {
    if (site.documents.get(name) !== 'stylesheet' || edit.changes.length === 0) continue
    const css = decodeFile(before(name)).text
    const inline = inlineMapEdits(css, edit.changes)
    if (inline) edits.set(name, { ...edit, changes: [...edit.changes, ...inline] })
    else unreadMaps.push(name)
    const map = `${name}.map`
    if (inline?.length || !site.files.has(map)) continue
    const changes = mapFileEdits(mapText(map, site, before) ?? '', css, edit.changes)
    if (changes) edits.set(map, { changes, styleHashes: [] })
    else unreadMaps.push(map)
  }
  return { edits, unreadMaps }
}

function heldIn(holder: string): Obstacle {
  return {
    code: 'hash-not-updated',
    cause: `${holder} holds its hash, where that cannot be changed safely`,
    remedy: 'Use the plugin, or run `apply` before the step that takes the hash.',
  }
}

/** What stops one file from changing stops all whose hashes it holds, and a map its stylesheet. */
function blockedAmong(changed: Set<string>, holdings: Holdings, site: BuiltSite): Blocked {
  const blocked: Blocked = new Map()
  for (const name of changed) {
    const holder = holdings.pinnedBy.get(name)
    const obstacle = holder === undefined ? site.obstacleTo(name) : heldIn(holder)
    if (obstacle) blocked.set(name, obstacle)
  }
  for (const [name, obstacle] of blocked) {
    const stylesheet = name.replace(/\.map$/, '')
    if (changed.has(stylesheet) && !blocked.has(stylesheet)) blocked.set(stylesheet, obstacle)
    for (const held of holdings.byHolder.get(name) ?? []) {
      if (!blocked.has(held)) blocked.set(held, heldIn(name))
    }
  }
  return blocked
}

export function revise(
  given: Map<string, FileEdits>,
  site: BuiltSite,
  before: Reader,
  direction: Direction,
): Revision {
  const { edits, unreadMaps } = withMaps(given, site, before)
  const holdings = findHoldings(edits, site, before)
  const changed = new Set([...edits.keys(), ...holdings.byHolder.keys()])
  const digests = new Map<string, string>()

  function successorsOf(digest: string, holder: string): string[] {
    const { files = [], styles = [] } = holdings.subjects.get(digest) ?? {}
    const algorithm = ALGORITHMS[digest.length]
    const ofFiles = files.map(name =>
      remember(digests, `${algorithm} ${name}`, () => digestOf(read(name), algorithm)),
    )
    // A page's policy is for its own styles alone.
    const isPage = site.documents.get(holder) === 'page'
    const ofStyles = [...styles].filter(([, pages]) => !isPage || pages.has(holder))
    return [...new Set([...ofFiles, ...ofStyles.map(([later]) => later)])]
  }

  function read(name: string): Buffer {
    const changes = edits.get(name)?.changes ?? []
    const old = before(name)
    const edited = changes.length > 0 ? decodeFile(old).withEdits(changes) : old
    if (!holdings.byHolder.has(name)) return edited
    const { text, withEdits } = searchable(edited)!
    const all = findHashes(text, site.documents.get(name) === 'page', () => true)
    return withEdits(hashEdits(text, all, digest => successorsOf(digest, name), direction))
  }

  // A checksum cannot say which of two equal files it is for, once they differ.
  for (const [digest, holder] of holdings.checksums) {
    if (successorsOf(digest, holder).length === 1) continue
    for (const name of holdings.subjects.get(digest)!.files) holdings.pinnedBy.set(name, holder)
  }
  const blocked = [...blockedAmong(changed, holdings, site)].filter(([name]) => given.has(name))
  return { read, changed, holdings, unreadMaps, blocked: new Map(blocked) }
}
