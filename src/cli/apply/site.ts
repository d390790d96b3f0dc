// The files of a built site: what each is, and whether it may be changed.
import type { Code } from '../../common/diagnostic.ts'
import type { PendingDiagnostic } from '../../core/diagnostics/pending.ts'
import type { Progress } from './progress.ts'
import type { Entry } from './tree.ts'
import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { printable } from '../../common/diagnostic.ts'
import { isInPackage, PLAIN_CSS, SCRIPT } from '../../common/file-kinds.ts'
import { MAX_DOCUMENT_BYTES, MEGABYTE } from '../../common/limits.ts'
import { Problem } from '../../common/problem.ts'
import { decodeFile, isBinary } from '../../io/encoding.ts'
import { COMPRESSIONS } from '../../io/compression.ts'
import { terminal } from '../flags.ts'
import { addPackedFiles, packingObstacle, unpack } from './packed.ts'
import { createProgress } from './progress.ts'
import { readOrExplain } from './tree.ts'

export type Kind = 'page' | 'stylesheet' | 'script' | 'other'

/** Why a file is left as it is. */
export interface Obstacle {
  code: Code
  cause: string
  remedy: string
  /** The site may well be meant to be so. */
  isAdvice?: boolean
}

/** One version of a site. Files are read when they are asked for, and are not kept. */
export type Reader = (name: string) => Buffer

export interface BuiltSite {
  root: string
  files: Map<string, Entry>
  /** The pages and stylesheets that can be read. */
  documents: Map<string, 'page' | 'stylesheet'>
  /** Those that cannot, and scripts that are too large. */
  passedOver: Map<string, Obstacle>
  read: Reader
  obstacleTo: (name: string) => Obstacle | undefined
  progress: Progress
}

const PAGE = /\.x?html?$/i
const XHTML_ROOT = /^[^<]*(?:<[?!][^<]*)*<html\b/i

const TOO_LARGE: Obstacle = {
  code: 'file-too-large',
  cause: `it is larger than the limit of ${MAX_DOCUMENT_BYTES / MEGABYTE} MB`,
  remedy: 'If it loads or names a web font, split it or add the override yourself.',
}
const OUTSIDE: Obstacle = {
  code: 'file-not-edited',
  cause: "a symbolic link leads to it, and it is not among the site's own files",
  remedy: 'Use --out, which copies it.',
  isAdvice: true,
}

export function kindOf(name: string): Kind {
  if (PAGE.test(name)) return 'page'
  if (PLAIN_CSS.test(name)) return 'stylesheet'
  return SCRIPT.test(name) ? 'script' : 'other'
}

/** Sites keep JSON, feeds and a search engine's token under names that end in .html. */
function isHtml(text: string): boolean {
  if (/^\s*<(?:\?xml|rss|feed|urlset)\b/.test(text)) return XHTML_ROOT.test(text.slice(0, 4096))
  return /^\s*</.test(text) || /^(?!\s*[[{"])[^]*?<(?:!doctype html|html)\b/i.test(text)
}

export function diagnosticFor(root: string, name: string, obstacle: Obstacle): PendingDiagnostic {
  const { code, cause, remedy, isAdvice } = obstacle
  const level = isAdvice ? 'advice' : 'warning'
  const verb = kindOf(name) === 'script' ? 'was not read' : 'cannot be edited'
  const message = printable(`${name} ${verb}, since ${cause}. ${remedy}`)
  return { code, level, message, position: { file: join(root, name), offset: 0 } }
}

function readUnchanged(root: string, { name, size, mtimeMs }: Entry): Buffer {
  const bytes = readOrExplain(name, () => readFileSync(join(root, name)))
  if (bytes.length === size && statSync(join(root, name)).mtimeMs === mtimeMs) return bytes
  throw new Problem(`${name} changed during the run`, 'Let the build finish, and run this again.')
}

function unwritableCopy(name: string, files: BuiltSite['files']): Obstacle | undefined {
  const suffix = Object.keys(COMPRESSIONS).find(end => !COMPRESSIONS[end] && files.has(name + end))
  if (!suffix) return undefined
  const cause = `this version of Node cannot write its ${suffix} copy`
  return { ...packingObstacle(cause), isAdvice: true }
}

/** `isCopied` is for --out, where a linked file becomes a file of the copy's own. */
export function openSite(root: string, entries: Entry[], isCopied: boolean): BuiltSite {
  const own = entries.filter(({ type, name }) => type === 'file' && !isInPackage(name))
  const files = new Map(own.map(entry => [entry.name, entry]))
  const site: BuiltSite = {
    root,
    files,
    documents: new Map(),
    passedOver: new Map(),
    progress: createProgress(terminal().inform),
    read(name) {
      const entry = files.get(name)!
      return entry.packedAs ? unpack(entry.packedAs, site.read) : readUnchanged(root, entry)
    },
    obstacleTo(name) {
      const { size, isOutside } = files.get(name)!
      if (size > MAX_DOCUMENT_BYTES) return TOO_LARGE
      if (isOutside && !isCopied) return OUTSIDE
      return site.passedOver.get(name) ?? unwritableCopy(name, files)
    },
  }

  addPackedFiles(site)
  for (const { name, size } of files.values()) {
    const kind = kindOf(name)
    const isTooLarge = size > MAX_DOCUMENT_BYTES
    if (isTooLarge && kind !== 'other') site.passedOver.set(name, TOO_LARGE)
    if (isTooLarge || kind === 'script' || kind === 'other') continue
    try {
      const { text } = decodeFile(site.read(name))
      if (!isBinary(text) && (kind !== 'page' || isHtml(text))) site.documents.set(name, kind)
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      const { message: cause, remedy } = error
      site.passedOver.set(name, { code: 'file-not-edited', cause, remedy })
    }
  }
  return site
}
