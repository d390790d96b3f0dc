// Changes a site in place. Each file is first written whole as a draft, so a full disk changes
// nothing. Then a journal is written, and the drafts are renamed. The next run finishes the rest.
import type { BuiltSite } from './site.ts'
import type { Step } from './steps.ts'
import type { Entry } from './tree.ts'
import fs from 'node:fs'
import { dirname, join } from 'node:path'
import { messageOf, Problem } from '../../common/problem.ts'
import { digest } from '../../io/cache.ts'
import { isFile, isWithin } from '../../io/files.ts'
import { renameOver } from '../../io/write.ts'

export const DRAFTS = '.steadyfont-drafts'

/** The draft of each has its index for a name. */
interface JournalEntry {
  name: string
  /** The digest of the file that it replaces, if there is one. */
  replaces?: string
  /** The draft's own. A power cut or a second run may have left another in its place. */
  becomes: string
}

const journalIn = (root: string): string => join(root, DRAFTS, 'journal.json')

export function hasUnfinishedRun(root: string): boolean {
  return isFile(journalIn(root))
}

export function removeDrafts(root: string): void {
  fs.rmSync(join(root, DRAFTS), { recursive: true, force: true })
}

export function writeProblem(name: string, error: unknown): Problem {
  if (error instanceof Problem) return error
  const isFull = /^(?:ENOSPC|EDQUOT|EFBIG)$/.test((error as NodeJS.ErrnoException).code ?? '')
  const remedy = isFull ? 'Make room on the disk' : "Use its owner's account or --out"
  return new Problem(`cannot write ${name} (${messageOf(error)})`, `${remedy}, and run this again.`)
}

function setOwner(path: string, { uid, gid }: Pick<Entry, 'uid' | 'gid'>): void {
  const now = fs.lstatSync(path)
  if (now.uid !== uid || now.gid !== gid) fs.lchownSync(path, uid, gid)
}

/** Sets a new file's owner if the run is the superuser's. Nobody else may, and nothing is lost. */
export function offerOwner(path: string, owner: Pick<Entry, 'uid' | 'gid'>): void {
  if (process.getuid?.() === 0) setOwner(path, owner)
}

/** A new file gets the permissions of the site's documents, which the server can read. */
export function modelFor({ files, documents }: BuiltSite): Entry {
  const model = [...files.values()].find(({ name }) => documents.has(name))!
  return { ...model, mode: model.mode & 0o666 }
}

function writeDraft(draft: string, name: string, content: Uint8Array, site: BuiltSite): void {
  const folder = dirname(join(site.root, name))
  fs.accessSync(folder, fs.constants.W_OK)
  if (fs.statSync(folder).dev !== fs.statSync(dirname(draft)).dev) {
    throw new Problem(`${name} is on another disk than the site's folder`, 'Use --out.')
  }
  const old = site.files.get(name)
  const like = old ?? modelFor(site)
  fs.writeFileSync(draft, content, { mode: 0o600 })
  if (old) setOwner(draft, old)
  else offerOwner(draft, like)
  fs.chmodSync(draft, like.mode)
}

function writeDrafts(steps: Step[], site: BuiltSite): void {
  const { root } = site
  const journal: JournalEntry[] = []
  const latest = new Map<string, string>()
  let current = DRAFTS
  try {
    fs.mkdirSync(join(root, DRAFTS))
    for (const { name, content } of site.progress('Writing', steps)) {
      current = name
      const bytes = content!()
      writeDraft(join(root, DRAFTS, String(journal.length)), name, bytes, site)
      const onDisk = site.files.has(name) ? digest(site.read(name)) : undefined
      const becomes = digest(bytes)
      journal.push({ name, replaces: latest.get(name) ?? onDisk, becomes })
      latest.set(name, becomes)
    }
    fs.writeFileSync(`${journalIn(root)}.draft`, JSON.stringify(journal))
    renameOver(`${journalIn(root)}.draft`, journalIn(root))
  } catch (error) {
    removeDrafts(root)
    const { message, remedy } = writeProblem(current, error)
    throw new Problem(`${message}, so nothing was changed`, remedy)
  }
}

/** One that cannot be read is as good as none: the site works, and a run starts afresh. */
function readJournal(root: string): JournalEntry[] {
  try {
    const journal: unknown = JSON.parse(fs.readFileSync(journalIn(root), 'utf8'))
    return Array.isArray(journal) ? journal : []
  } catch {
    return []
  }
}

/** Gives the files that have changed since their drafts were made. Those stay as they are. */
export function finishDrafts(root: string): string[] {
  const changedSince: string[] = []
  for (const [index, { name, replaces, becomes }] of readJournal(root).entries()) {
    const [draft, file] = [join(root, DRAFTS, String(index)), join(root, name)]
    if (!isFile(draft)) continue
    if (digest(fs.readFileSync(draft)) !== becomes) {
      // The later steps rest on this one.
      changedSince.push(name)
      break
    }
    const isInSite = fs.existsSync(dirname(file)) && isWithin(fs.realpathSync(dirname(file)), root)
    const found = isFile(file) ? digest(fs.readFileSync(file)) : undefined
    if (isInSite && found === replaces) renameOver(draft, file)
    else changedSince.push(name)
  }
  removeDrafts(root)
  return changedSince
}

export function changeInPlace(steps: Step[], site: BuiltSite): void {
  const writes = steps.filter(({ content }) => content)
  if (writes.length > 0) writeDrafts(writes, site)
  const [changed] = finishDrafts(site.root)
  if (changed) throw new Problem(`${changed} changed during the run`, 'Run this again.')
  // Copies first: nothing would lead the next run to one whose file is gone.
  for (const { name, content } of steps.toReversed()) if (!content) fs.rmSync(join(site.root, name))
}
