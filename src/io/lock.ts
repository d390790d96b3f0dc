// The folder in which the `lock` option keeps downloads. Users commit it, so it is a stored format:
// docs/lock.md describes it. Each download has a record of its own, and there is no index, so that
// branches merge and builds may run side by side.
import type { Fetched } from './request.ts'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { printable } from '../common/diagnostic.ts'
import { FONT_FILE } from '../common/file-kinds.ts'
import { messageOf } from '../common/problem.ts'
import { digest } from './cache.ts'
import { isFile } from './files.ts'
import { isGone, NetworkProblem, statusOf } from './network-problem.ts'
import { writeWhole } from './write.ts'

export interface Lock {
  folder: string
  /** The requests that it lacked. */
  added: Set<string>
  /** For a run that may write nothing. */
  isReadOnly?: boolean
}

interface LockRecord {
  version: number
  request: string
  /** The server's answer, if that is that there is no such thing. It then has no file. */
  status?: number
  /** Where the redirects ended. */
  url?: string
  file?: string
  sha256?: string
}

const VERSION = 1
const LONGEST_LABEL = 48
// Git would otherwise change a stylesheet's line ends on Windows, and so its checksum.
const GIT_ATTRIBUTES = '* -text\n'

function stemOf(request: string): string {
  const words = request.replace(/^https?:\/\/[^?]*\//, '').match(/[a-z\d]+/gi) ?? []
  const label = words.join('-').toLowerCase().slice(0, LONGEST_LABEL)
  return `${label}-${digest(request).slice(0, 12)}`
}

/** It is no Problem, since the build must not go on without the file. */
function failure(cause: string, remedy: string): Error {
  return new Error(printable(`[steadyfont] ${cause}. ${remedy}`))
}

function damage(path: string, cause: string, recordPath: string): Error {
  const remedy = `Restore it from version control, or delete ${recordPath} to download it again.`
  return failure(`${path}, in the \`lock\` folder, ${cause}`, remedy)
}

function readRecord(path: string, request: string): LockRecord {
  let record: Partial<LockRecord> | null
  try {
    // An editor may have saved it with a byte order mark.
    record = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''))
  } catch (error) {
    const cause = error instanceof SyntaxError ? 'it is not JSON' : messageOf(error)
    throw damage(path, `cannot be read (${cause})`, 'it')
  }
  if (Number(record?.version) > VERSION) {
    throw failure(`${path} was written by a later steadyfont`, 'Update steadyfont.')
  }
  const hasAnswer = Number.isInteger(record?.status) || /^[\w.-]+$/.test(record?.file ?? '')
  if (record?.version !== VERSION || record.request !== request || !hasAnswer) {
    throw damage(path, 'is damaged', 'it')
  }
  return record as LockRecord
}

function readAnswer(recordPath: string, request: string, { folder }: Lock): Fetched {
  const { status, url = request, file, sha256 } = readRecord(recordPath, request)
  if (status) {
    const remedy = `Check the address. To ask again, delete ${recordPath}.`
    throw new NetworkProblem(`the server answered ${status}`, { status, remedy })
  }
  const path = join(folder, file!)
  if (!isFile(path)) throw damage(path, 'is missing', recordPath)
  const bytes = readFileSync(path)
  if (digest(bytes) !== sha256) throw damage(path, 'does not match its checksum', recordPath)
  return { bytes, url }
}

function add(request: string, answer: Fetched | { status?: number }, lock: Lock): void {
  if (lock.isReadOnly) return
  const stem = stemOf(request)
  const record: LockRecord = { version: VERSION, request }
  try {
    const attributes = join(lock.folder, '.gitattributes')
    if (!isFile(attributes)) writeWhole(attributes, GIT_ATTRIBUTES)
    if ('bytes' in answer) {
      // Formatters and linters leave a .txt file alone.
      record.file = stem + (FONT_FILE.exec(request.replace(/\?.*/, ''))?.[0] ?? '.txt')
      record.sha256 = digest(answer.bytes)
      if (answer.url !== request) record.url = answer.url
      writeWhole(join(lock.folder, record.file), answer.bytes)
    } else {
      record.status = answer.status
    }
    // Last, so that a build which is killed leaves no record without its file.
    writeWhole(recordOf(request, lock), `${JSON.stringify(record, undefined, 2)}\n`)
  } catch (error) {
    const cause = `Cannot write to the \`lock\` folder, ${lock.folder} (${messageOf(error)})`
    throw failure(cause, 'Make it a folder that the build may write to.')
  }
  lock.added.add(request)
}

const recordOf = (request: string, { folder }: Lock): string =>
  join(folder, `${stemOf(request)}.json`)

export function isLocked(request: string, lock: Lock | undefined): boolean {
  return lock !== undefined && isFile(recordOf(request, lock))
}

/** `request` is a URL, or any other name for what `get` gives. What `isLocal` is not kept. */
export async function throughLock(
  request: string,
  lock: Lock | undefined,
  get: () => Promise<Fetched & { isLocal?: boolean }>,
): Promise<Fetched> {
  if (!lock) return get()
  if (isLocked(request, lock)) return readAnswer(recordOf(request, lock), request, lock)
  const fetched = await get().catch((error: unknown) => {
    // A build with no network must come to the same conclusion.
    if (isGone(error)) add(request, { status: statusOf(error) }, lock)
    throw error
  })
  if (!fetched.isLocal) add(request, fetched, lock)
  return fetched
}
