// Fits a site that is already built. A run takes out what earlier ones added, and starts afresh.
import type { FitFlags } from '../flags.ts'
import type { Step } from './steps.ts'
import type { Entry } from './tree.ts'
import { existsSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, dirname, join, resolve } from 'node:path'
import { printable } from '../../common/diagnostic.ts'
import { Problem } from '../../common/problem.ts'
import { logDiagnostics } from '../../core/diagnostics/logger.ts'
import { createBuild } from '../../core/drivers/build.ts'
import { finishBuild } from '../../core/drivers/finish.ts'
import { cacheFolder, digest } from '../../io/cache.ts'
import { isFile, isFolder, isWithin, packageFolder } from '../../io/files.ts'
import { EXIT, UsageError } from '../exit.ts'
import { optionsFrom, terminal } from '../flags.ts'
import { writeCopy } from './copy.ts'
import { changeInPlace, DRAFTS, finishDrafts, hasUnfinishedRun } from './drafts.ts'
import { withLocks } from './lock.ts'
import { outcomeOf } from './outcome.ts'
import { kindOf, openSite } from './site.ts'
import { stepsTo } from './steps.ts'
import { listTree } from './tree.ts'

export interface Flags extends FitFlags {
  out?: string
  dryRun?: boolean
  undo?: boolean
}

/** For a path whose last parts may not exist yet. */
function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path))
}

function foldersFrom(given: string, out: string | undefined): [root: string, target: string] {
  if (!isFolder(given)) throw new UsageError(`There is no folder ${given}. Build the site first.`)
  const root = realpathSync(given)
  if (out === undefined) return [root, root]
  if (out === '') throw new UsageError('--out takes a folder, and was given none.')
  if (isFile(out)) throw new UsageError(`--out takes a folder, and ${out} is a file.`)
  const target = realPathOf(resolve(out))
  if (target !== root && (isWithin(target, root) || isWithin(root, target))) {
    throw new UsageError(`--out must be a folder outside ${given}, and not one that holds it.`)
  }
  return [root, target]
}

/** Never inside the site, where it would be published. */
function cacheFor(root: string): string {
  const project = packageFolder(process.cwd())
  const hasPackages = isFile(join(project, 'package.json')) && !isWithin(project, root)
  if (hasPackages) return cacheFolder(project)
  const caches = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache')
  return join(caches, 'steadyfont', digest(root).slice(0, 12))
}

function entriesOf(root: string, isCopied: boolean): Entry[] {
  const skipped = ['.git', DRAFTS, ...(isCopied ? [] : ['node_modules'])]
  return listTree(root, (child, folder) => {
    // Node cannot spell a name that is not UTF-8, and so cannot open it.
    const isMisspelt = child.includes('\uFFFD') && !existsSync(join(root, folder, child))
    if (!isMisspelt || !isCopied) return isMisspelt || skipped.includes(child)
    const cause = `cannot copy ${printable(join(folder, child))}, whose name is not UTF-8`
    throw new Problem(cause, 'Rename it, or copy the site yourself and run this on the copy.')
  })
}

function printSteps(steps: Step[], folder: string, { dryRun, undo }: Flags): void {
  const [wrote, removed] = dryRun ? ['would write', 'would remove'] : ['wrote', 'removed']
  const lines = steps.map(({ name, content }) => `${content ? wrote : removed} ${printable(name)}`)
  const hint = undo ? '' : ' Add --report to see its fonts.'
  console.log([...new Set(lines)].join('\n') || `Nothing to change in ${folder}.${hint}`)
}

async function run(folder: string, root: string, target: string, flags: Flags): Promise<number> {
  const options = optionsFrom(flags)
  const isCopied = target !== root
  const { lock } = options
  if (lock && [root, target].some(site => isWithin(realPathOf(lock), site))) {
    throw new UsageError('--lock must be a folder outside the site, where it would be published.')
  }
  if (!isCopied && !flags.dryRun) finishDrafts(root)
  else if (hasUnfinishedRun(root)) {
    const remedy = 'Run this once without --out and --dry-run, to finish it.'
    throw new Problem(`an earlier run on ${folder} was cut off`, remedy)
  }

  const entries = entriesOf(root, isCopied)
  const site = openSite(root, entries, isCopied)
  if (site.documents.size + site.passedOver.size === 0) {
    throw new UsageError(`There are no pages or stylesheets in ${folder}.`)
  }

  const written = [...site.files.keys()].filter(name => /page|script/.test(kindOf(name)))
  const builtFiles = written.map(name => join(root, name))
  const project = { root, cacheFolder: cacheFor(root), builtFiles, isDryRun: flags.dryRun }
  const build = createBuild(options, { ...project, optimizes: true })
  const logger = terminal()
  const outcome = await outcomeOf(site, flags.undo ? undefined : build)
  const { diagnostics } = outcome
  if (flags.undo) logDiagnostics(diagnostics, logger, build.workspace())
  else await finishBuild(build, logger, { diagnostics })

  const steps = stepsTo(outcome, site)
  if (!flags.dryRun) {
    if (isCopied) writeCopy(steps, site, entries, target)
    else changeInPlace(steps, site)
  }
  printSteps(steps, folder, flags)
  return EXIT.fine
}

export async function apply(folder: string, flags: Flags): Promise<number> {
  const [root, target] = foldersFrom(folder, flags.out)
  return withLocks([root, target], terminal().inform, () => run(folder, root, target, flags))
}
