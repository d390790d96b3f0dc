// PostCSS is not told when a build starts, and a loader makes a new plugin for every file. So the
// plugins of one process that have the same options share what has been read of the source.
import type { Build } from '../../core/drivers/build.ts'
import type { Options } from '../../options/types.ts'
import { isDeepStrictEqual } from 'node:util'
import { createBuild } from '../../core/drivers/build.ts'
import { finishAsItGoes } from '../../core/drivers/one-file.ts'
import { stampOf } from '../../io/files.ts'

/** The files that are processed together, as far as that can be told. */
export interface Run {
  build: Build
  finishFile: ReturnType<typeof finishAsItGoes>
  files: Set<string>
  /** Of the files that edits have depended on. */
  stamps: Map<string, string>
  running: number
  idleSince: number
}

const PAUSE_BETWEEN_BUILDS_MS = 2000
const MOST_STAMPS = 20

// The one piece of state outside a plugin. It only saves time.
let latest: Run | undefined

/** A pause stands for the start of a build, as does a repeated or a changed file. */
function goesOn(run: Run, file: string, options: Options, root: string): boolean {
  const { build, files, stamps, running, idleSince } = run
  const hasPaused = running === 0 && Date.now() - idleSince > PAUSE_BETWEEN_BUILDS_MS
  const hasChanged = [...stamps].some(([path, stamp]) => stampOf(path) !== stamp)
  const isAlike = build.project.root === root && isDeepStrictEqual(build.options, options)
  return isAlike && !hasPaused && !hasChanged && !files.has(file)
}

export function noteDependency({ stamps }: Run, file: string): void {
  if (stamps.size < MOST_STAMPS && !stamps.has(file)) stamps.set(file, stampOf(file))
}

function startRun(build: Build): Run {
  const finishFile = finishAsItGoes(build)
  return { build, finishFile, files: new Set(), stamps: new Map(), running: 0, idleSince: 0 }
}

/** Does some work on a file in the run that it belongs to. `own` is the plugin's last run. */
export async function inRun(
  file: string,
  { options, root, own }: { options: Options; root: string; own?: Run },
  work: (run: Run) => Promise<void>,
): Promise<void> {
  const ongoing = [own, latest].find(each => each && goesOn(each, file, options, root))
  const run = (latest = ongoing ?? startRun(createBuild(options, { root }, own?.build.shared)))
  run.files.add(file)
  run.running++
  try {
    await work(run)
  } finally {
    run.running--
    run.idleSince = Date.now()
  }
}
