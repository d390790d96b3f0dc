// Lists everything in a folder, as a server that follows symbolic links would find it.
import type { Stats } from 'node:fs'
import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs'
import { dirname, isAbsolute, join, posix, relative, sep } from 'node:path'
import { isInPackage } from '../../common/file-kinds.ts'
import { isWithin } from '../../io/files.ts'
import { messageOf, Problem } from '../../common/problem.ts'

export interface Entry extends Pick<Stats, 'size' | 'mode' | 'uid' | 'gid' | 'mtimeMs'> {
  /** From the top, with forward slashes. */
  name: string
  type: 'file' | 'folder' | 'link'
  /** A symbolic link leads to it, and it is not the site's own. */
  isOutside: boolean
  /** What a link must hold to mean the same in a copy of the site. */
  target?: string
  /** It is not on the disk, but is what this compressed file holds. */
  packedAs?: string
}

/** To go on without a file could leave a wrong hash in it, and so a stylesheet refused. */
export function readOrExplain<Result>(name: string, read: () => Result): Result {
  try {
    return read()
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code ?? messageOf(error)
    const cause = `cannot read ${name} (${reason}), which may hold the hash of an edited file`
    throw new Problem(cause, 'Make it readable or move it out of the folder, and run this again.')
  }
}

/** Gives nothing for a link that has to be followed. `above` are the folders that led to it. */
function targetOf(path: string, root: string, above: string[]): string | undefined {
  const written = readlinkSync(path)
  if (!existsSync(path)) return written
  const real = realpathSync(path)
  const [from, to] = [path, real].map(each => relative(root, each))
  const isOwn = isWithin(real, root) && (isInPackage(from) || !isInPackage(to + sep))
  if (!isOwn) return above.some(folder => isWithin(folder, real)) ? real : undefined
  const staysInside = !isAbsolute(written) && isWithin(join(dirname(path), written), root)
  if (staysInside && above.at(-1) === dirname(path)) return written
  return relative(dirname(path), real) || '.'
}

/** In a fixed order, each folder before what it holds. */
export function listTree(root: string, skips: (child: string, folder: string) => boolean): Entry[] {
  const entries: Entry[] = []

  function visit(folder: string, above: string[], isFolderOutside: boolean): void {
    const children = readOrExplain(folder || root, () => readdirSync(join(root, folder)))
    for (const child of children.sort()) {
      if (skips(child, folder)) continue
      const name = posix.join(folder, child)
      const path = join(root, name)
      const own = readOrExplain(name, () => lstatSync(path))
      const target = own.isSymbolicLink() ? targetOf(path, root, above) : undefined
      const isFollowed = own.isSymbolicLink() && !target
      const stats = isFollowed ? statSync(path) : own
      if (!target && !stats.isFile() && !stats.isDirectory()) continue
      const { size, mode, uid, gid, mtimeMs } = stats
      const type = target ? 'link' : stats.isDirectory() ? 'folder' : 'file'
      const isOutside = isFolderOutside || isFollowed
      entries.push({ name, type, size, mode: mode & 0o7777, uid, gid, mtimeMs, isOutside, target })
      if (stats.isDirectory()) visit(name, [...above, realpathSync(path)], isOutside)
    }
  }
  visit('', [root], false)
  return entries
}
