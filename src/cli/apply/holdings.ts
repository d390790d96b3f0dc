// Searches a whole site for the hashes of the files and inline styles that are to change.
import type { DecodedFile } from '../../io/encoding.ts'
import type { FileEdits } from './edits.ts'
import type { FoundHash } from './hash-search.ts'
import type { BuiltSite, Reader } from './site.ts'
import { createHash } from 'node:crypto'
import { extname } from 'node:path'
import { remember } from '../../common/collections.ts'
import { applyEdits } from '../../common/edits.ts'
import { MAX_SEARCHED_BYTES } from '../../common/limits.ts'
import { COMPRESSIONS } from '../../io/compression.ts'
import { decodeFile, isBinary } from '../../io/encoding.ts'
import { ALGORITHMS, findHashes, holdsAnyHash } from './hash-search.ts'
import { unpackAny } from './packed.ts'

/** The files and inline styles that have one hash before the edits. */
interface Subject {
  files: string[]
  /** From each hash that an inline style is to have, to the pages where it will. */
  styles?: Map<string, Set<string>>
  /** The files whose compressed copy it is. */
  copied?: string[]
}

export interface Holdings {
  /** By digest, and only those that were found. */
  subjects: Map<string, Subject>
  /** For each file with hashes to update, the files that those are of, or that have the styles. */
  byHolder: Map<string, Set<string>>
  /** For each file whose hash cannot be updated, a file that holds that. */
  pinnedBy: Map<string, string>
  /** The files that a browser refuses unless a list has their hash. */
  guarded: Set<string>
  /** From the digest of each checksum to a file that holds it. */
  checksums: Map<string, string>
}

const NOT_TEXT =
  /\.(?:a?png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|mov|pdf|wasm|zip)$/i

// No browser checks a hash that stands in one, so one that cannot be opened need not stop a run.
const CSS_MAP = /\.css\.map$/i

export function digestOf(content: Uint8Array, algorithm: string): string {
  return createHash(algorithm).update(content).digest('hex')
}

/** Hashes are ASCII, so any encoding but UTF-16 can be read byte by byte. */
export function searchable(bytes: Buffer): DecodedFile | undefined {
  const text = bytes.toString('latin1')
  if (/^(?:\xff\xfe|\xfe\xff)/.test(text)) return decodeFile(bytes)
  if (isBinary(text)) return undefined
  return { text, withEdits: all => Buffer.from(applyEdits(text, all), 'latin1') }
}

function subjectsAmongStyles(edits: Map<string, FileEdits>): Map<string, Subject> {
  const subjects = new Map<string, Subject>()
  const inHex = (hash: string): string => Buffer.from(hash.slice(7), 'base64').toString('hex')
  for (const [name, { styleHashes }] of edits) {
    for (const [before, after] of styleHashes) {
      const subject = remember(subjects, inHex(before), () => ({ files: [], styles: new Map() }))
      remember(subject.styles!, inHex(after), () => new Set()).add(name)
    }
  }
  return subjects
}

export function findHoldings(
  edits: Map<string, FileEdits>,
  site: BuiltSite,
  before: Reader,
): Holdings {
  const all = subjectsAmongStyles(edits)
  const holdings: Holdings = {
    subjects: new Map(),
    byHolder: new Map(),
    pinnedBy: new Map(),
    guarded: new Set(),
    checksums: new Map(),
  }
  const inNames = new Set([...site.files.keys()].flatMap(name => name.match(/[\da-f]{32,}/g) ?? []))
  const hashed = new Set<string>()
  const changing = new Set(edits.keys())

  function subjectsFor(bytes: Buffer): Subject[] {
    const digests = Object.values(ALGORITHMS).map(algorithm => digestOf(bytes, algorithm))
    return digests.map(digest => remember(all, digest, () => ({ files: [] })))
  }

  function addSubject(name: string, bytes: Buffer): void {
    hashed.add(name)
    // `push` on an empty array reserves room for many, and each page has five subjects.
    for (const subject of subjectsFor(bytes)) {
      if (subject.files.length > 0) subject.files.push(name)
      else subject.files = [name]
    }
    for (const copy of Object.keys(COMPRESSIONS).map(suffix => name + suffix)) {
      if (!site.files.has(copy)) continue
      for (const subject of subjectsFor(site.read(copy))) (subject.copied ??= []).push(name)
    }
  }

  function record(holder: string, { digest, use }: FoundHash): void {
    // The hash is part of a file's name, and no file is renamed.
    if (use === 'checksum' && inNames.has(digest)) return
    const subject = all.get(digest)!
    const isPage = site.documents.get(holder) === 'page'
    const pages = [...(subject.styles?.values() ?? [])]
    const withStyles = isPage
      ? [holder].filter(() => pages.some(each => each.has(holder)))
      : pages.flatMap(each => [...each])
    const held = [...subject.files, ...withStyles].filter(name => changing.has(name))
    // Compressing a file again would not give the copy back, so its hash could not be undone.
    for (const name of subject.copied ?? []) holdings.pinnedBy.set(name, holder)
    holdings.subjects.set(digest, subject)
    if (use === 'checksum') holdings.checksums.set(digest, holder)
    for (const name of held) {
      const isFixed = use === 'fixed' || (use !== 'policy' && withStyles.length > 0)
      if (isFixed) holdings.pinnedBy.set(name, holder)
      else remember(holdings.byHolder, holder, () => new Set()).add(name)
      if (use !== 'checksum') holdings.guarded.add(name)
    }
  }

  /** Gives whether the file holds any hash at all. */
  function search(name: string): boolean {
    const bytes = before(name)
    if (!hashed.has(name) && all.has(digestOf(bytes, 'sha256'))) addSubject(name, bytes)
    const unpacked = unpackAny(name, bytes)
    const text = searchable(unpacked ?? bytes)?.text ?? ''
    if (!holdsAnyHash(text)) return false
    const isPage = site.documents.get(name) === 'page'
    for (const found of findHashes(text, isPage, digest => all.has(digest))) {
      if (!unpacked) record(name, found)
      else if (found.use !== 'checksum') record(name, { ...found, use: 'fixed' })
    }
    return true
  }

  const isCopy = (name: string): boolean =>
    extname(name) in COMPRESSIONS && site.files.has(name.slice(0, -extname(name).length))
  const texts = [...site.files.values()].filter(
    ({ name, size }) => !NOT_TEXT.test(name) && !CSS_MAP.test(name) && size <= MAX_SEARCHED_BYTES,
  )
  let candidates = texts.map(({ name }) => name).filter(name => !isCopy(name))
  // A file whose hashes are updated changes too, and may have its own hash somewhere.
  for (let fresh = [...changing]; fresh.length > 0;) {
    for (const name of site.progress('Taking hashes', fresh)) {
      changing.add(name)
      if (!hashed.has(name)) addSubject(name, before(name))
    }
    const holding: string[] = []
    for (const name of site.progress('Searching for hashes', candidates)) {
      if (search(name)) holding.push(name)
    }
    candidates = holding
    fresh = [...holdings.byHolder.keys()].filter(name => !changing.has(name))
  }
  return holdings
}
