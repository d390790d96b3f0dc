// Writes a whole copy of a site, with its changes, for --out.
import type { BuiltSite } from './site.ts'
import type { Step } from './steps.ts'
import type { Entry } from './tree.ts'
import fs from 'node:fs'
import { join } from 'node:path'
import { messageOf, Problem } from '../../common/problem.ts'
import { renameOver } from '../../io/write.ts'
import { DRAFTS, modelFor, offerOwner, removeDrafts, writeProblem } from './drafts.ts'
import { filesStillNamed } from './leftovers.ts'
import { OWN_FILE } from './marks.ts'
import { openSite } from './site.ts'
import { listTree } from './tree.ts'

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

/** With no `content`, a file is copied from the site's `root`. */
function writeEntry(entry: Entry, root: string, target: string, content: Step['content']): void {
  const { name, type, mode, mtimeMs } = entry
  if (type === 'folder') return makeFolder(join(target, name))
  const draft = join(target, DRAFTS)
  if (type === 'link') fs.symlinkSync(entry.target!, draft)
  else if (content) fs.writeFileSync(draft, content(), { mode: 0o600 })
  else fs.copyFileSync(join(root, name), draft, fs.constants.COPYFILE_FICLONE)
  offerOwner(draft, entry)
  if (type === 'file' && !content) fs.utimesSync(draft, new Date(), mtimeMs / 1000)
  if (type === 'file') fs.chmodSync(draft, mode)
  renameOver(draft, join(target, name))
}

/** Our files that are named by what an earlier deployment has left in the target. */
function namedByOthers(target: string, copied: Set<string>): Map<string, string> {
  const entries = listTree(target, child => child === '.git' || child === 'node_modules')
  const others = entries.filter(({ name }) => !copied.has(name))
  const site = openSite(target, others, false)
  const ownFiles = new Set([...site.files.keys()].filter(name => OWN_FILE.test(name)))
  return filesStillNamed({ site, read: site.read, ownFiles })
}

/** What else the target holds stays, apart from files that earlier runs added and nothing names. */
export function writeCopy(steps: Step[], site: BuiltSite, entries: Entry[], target: string): void {
  const changes = new Map(steps.map(({ name, content }) => [name, content]))
  const kept = entries.filter(({ name }) => !changes.has(name))
  const written = [...changes].flatMap(([name, content]) =>
    content ? (site.files.get(name) ?? { ...modelFor(site), name }) : [],
  )
  const all = [...kept, ...written]

  for (const { name } of kept.filter(({ type }) => type === 'file')) checkReadable(site.root, name)
  fs.mkdirSync(target, { recursive: true })
  removeDrafts(target)
  for (const entry of site.progress('Copying', all)) {
    try {
      writeEntry(entry, site.root, target, changes.get(entry.name))
    } catch (error) {
      removeDrafts(target)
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
