// Keeps two runs off one folder. The system holds the lock and frees it when the process ends,
// however that happens. So none is ever stale, and nothing is written in the site.
import { once } from 'node:events'
import { closeSync, constants, openSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { printable } from '../../common/diagnostic.ts'
import { messageOf, Problem } from '../../common/problem.ts'
import { digest } from '../../io/cache.ts'

type Release = () => void

// One process at a time can listen at such a name, and neither is a file.
const NAMESPACES: Partial<Record<NodeJS.Platform, string>> = { linux: '\0', win32: '\\\\.\\pipe\\' }
// macOS and the BSDs have this flag, which Node passes on but does not name.
const O_EXLOCK = 0x20
const LOCKING_FLAGS = constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK
const IS_HELD = /^(?:EADDRINUSE|EAGAIN)$/

async function lock(folder: string, inform: (text: string) => void): Promise<Release> {
  const spelling = process.platform === 'linux' ? folder : folder.toLowerCase()
  const name = `steadyfont-apply-${digest(spelling).slice(0, 32)}`
  const namespace = NAMESPACES[process.platform]
  try {
    if (!namespace) {
      const file = openSync(join(tmpdir(), name), LOCKING_FLAGS)
      return () => closeSync(file)
    }
    const server = createServer(socket => socket.destroy()).unref()
    await once(server.listen({ path: namespace + name, exclusive: true }), 'listening')
    return () => void server.close()
  } catch (error) {
    if (IS_HELD.test((error as NodeJS.ErrnoException).code ?? '')) {
      const cause = `another run of \`apply\` holds the lock on ${printable(folder)}`
      throw new Problem(`${cause}, so nothing was changed`, 'Let it finish, and run this again.')
    }
    // A sandbox may forbid it, which is no reason to refuse the only run.
    const cause = `Cannot lock ${folder} (${messageOf(error)})`
    inform(printable(`${cause}. Start no other run on it until this one ends.`))
    return () => {}
  }
}

/** `folders` are real paths, and need not exist yet. */
export async function withLocks<Result>(
  folders: string[],
  inform: (text: string) => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const releases: Release[] = []
  try {
    // In one order, so that two runs cannot refuse each other.
    for (const folder of [...new Set(folders)].sort()) releases.push(await lock(folder, inform))
    return await work()
  } finally {
    for (const release of releases) release()
  }
}
