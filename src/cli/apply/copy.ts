// Writes a whole copy of a site, with its changes, for --out.
import type { Progress } from './progress.ts'
import type { BuiltSite } from './site.ts'
import type { Step } from './steps.ts'
import type { Entry } from './tree.ts'
import fs from 'node:fs'
import { join } from 'node:path'
import { messageOf, Problem } from '../../common/problem.ts'
import { renameOver } from '../../io/write.ts'
import { DRAFTS, modelFor, offerOwner, writeProblem } from './drafts.ts'
import { filesStillNamed } from './leftovers.ts'
import { OWN_FILE } from './marks.ts'
import { openSite } from './site.ts'
import { listTree } from './tree.ts'

export interface Copy {
  site: BuiltSite
  /** All that the site holds, its packages too. */
  entries: Entry[]
  steps: Step[]
  target: string
}

function makeFolder(path: string): void {
  const old = fs.lstatSync(path, { throwIfNoEntry: false })
  // What was written through a link would land somewhere else, perhaps in the site itself.
  if (old?.isSymbolicLink()) fs.unlinkSync(path)
  else if (old) fs.chmodSync(path, old.mode | 0o700)
  fs.mkdirSync(path, { recursive: true })
}

function checkReadable(root: string, name: string): void {
  try {
    fs.accessSync(join(root, name), fs.constants.R_OK)
  } catch (error) {
    const cause = `cannot read ${name} (${messageOf(error)}), so the copy would lack it`
    throw new Problem(cause, 'Make it readable or move it out of the folder, and run this again.')
  }
}

function writeEntry(entry: Entry, { site, target }: Copy, content?: Step['content']): void {
  const { name, type, mode, mtimeMs } = entry
  if (type === 'folder') return makeFolder(join(target, name))
  const draft = join(target, DRAFTS)
  if (type === 'link') fs.symlinkSync(entry.target!, draft)
  else if (content) fs.writeFileSync(draft, content(), { mode: 0o600 })
  else fs.copyFileSync(join(site.root, name), draft, fs.constants.COPYFILE_FICLONE)
  offerOwner(draft, entry)
  if (type === 'file' && !content) fs.utimesSync(draft, new Date(), mtimeMs / 1000)
  if (type === 'file') fs.chmodSync(draft, mode)
  renameOver(draft, join(target, name))
}

/** Our files that are named by what an earlier deployment has left in the target. */
function namedByOthers(target: string, copied: Set<string>): Map<string, string> {
  const entries = listTree(target, child => child === '.git' || child === 'node_modules')
  const site = openSite(
    target,
    entries.filter(({ name }) => !copied.has(name)),
    false,
  )
  const ownFiles = new Set([...site.files.keys()].filter(name => OWN_FILE.test(name)))
  return filesStillNamed({ site, read: site.read, ownFiles })
}

/** What else the target holds stays, apart from files that earlier runs added and nothing names. */
export function writeCopy(copy: Copy, progress: Progress): void {
  const { site, entries, steps, target } = copy
  const changes = new Map(steps.map(({ name, content }) => [name, content]))
  const kept = entries.filter(({ name }) => !changes.has(name))
  const written = [...changes].flatMap(([name, content]) =>
    content ? (site.files.get(name) ?? { ...modelFor(site), name }) : [],
  )
  const all = [...kept, ...written]
  const removeDraft = (): void => fs.rmSync(join(target, DRAFTS), { recursive: true, force: true })

  for (const { name } of kept.filter(({ type }) => type === 'file')) checkReadable(site.root, name)
  fs.mkdirSync(target, { recursive: true })
  removeDraft()
  for (const entry of progress('Copying', all)) {
    try {
      writeEntry(entry, copy, changes.get(entry.name))
    } catch (error) {
      removeDraft()
      throw writeProblem(join(target, entry.name), error)
    }
  }
  // Last, since a folder's own mode may forbid writing to it.
  for (const folder of kept.filter(({ type }) => type === 'folder').reverse()) {
    offerOwner(join(target, folder.name), folder)
    fs.chmodSync(join(target, folder.name), folder.mode)
  }
  const names = new Set(all.map(({ name }) => name))
  const stale = fs.readdirSync(target).filter(name => OWN_FILE.test(name) && !names.has(name))
  const needed = stale.length > 0 ? namedByOthers(target, names) : new Set()
  for (const name of stale) if (!needed.has(name)) fs.rmSync(join(target, name))
}
