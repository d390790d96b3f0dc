// Runs the pass of a build over a site that is already built.
import type { OutputFile } from '../core/output.ts'
import type { Asset, Publish } from '../io/assets.ts'
import type { FitFlags } from './flags.ts'
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { join, resolve, sep } from 'node:path'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { createBuild } from '../core/build.ts'
import { finishOutput } from '../core/output.ts'
import { prefixUsedBy, relativeTo } from '../io/public-path.ts'
import { once } from '../common/collections.ts'
import { PAGE, PLAIN_CSS, SCRIPT } from '../common/file-kinds.ts'
import { withFileName } from '../common/problem.ts'
import { printable } from '../common/diagnostic.ts'
import { cacheFolder, digest } from '../io/cache.ts'
import { decodeFile } from '../io/encoding.ts'
import { isFile, isFolder, listFiles, packageFolder, relativeUrl } from '../io/files.ts'
import { writeWhole } from '../io/write.ts'
import { EXIT, UsageError } from './exit.ts'
import { optionsFrom, terminal } from './flags.ts'

interface Flags extends FitFlags {
  out?: string
  dryRun?: boolean
}

// A server would go on sending these in place of the file.
const COMPRESSED_COPIES = { '.gz': gzipSync, '.br': brotliCompressSync }

function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder + sep)
}

function foldersFrom(given: string, out: string | undefined): [site: string, target: string] {
  if (!isFolder(given)) {
    throw new UsageError(`There is no folder ${given}. Build the site first.`)
  }
  const site = realpathSync(given)
  if (out === undefined) return [site, site]
  if (isFile(out)) throw new UsageError(`--out takes a folder, and ${out} is a file.`)
  const target = existsSync(out) ? realpathSync(out) : resolve(out)
  if (target !== site && (isWithin(target, site) || isWithin(site, target))) {
    throw new UsageError(`--out must be a folder outside ${given}, and not one that holds it.`)
  }
  return [site, target]
}

/** Never inside the site, where it would be published. */
function cacheFor(site: string): string {
  const project = packageFolder(process.cwd())
  const hasPackages = isFile(join(project, 'package.json')) && !isWithin(project, site)
  if (hasPackages) return cacheFolder(project)
  const caches = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache')
  return join(caches, 'steadyfont', digest(site).slice(0, 12))
}

function filesIn(site: string): OutputFile[] {
  const paths = listFiles(site, (_, name) => name !== '.git' && name !== 'node_modules')
  return paths.filter(isFile).map(path => {
    const name = relativeUrl(site, path)
    const read = (): Buffer => readFileSync(path)
    return { name, content: PAGE.test(name) || PLAIN_CSS.test(name) ? once(read) : read }
  })
}

function withCompressedCopies(
  changes: Map<string, Uint8Array>,
  site: string,
): { name: string; content: Uint8Array }[] {
  return [...changes].flatMap(([name, content]) => {
    const kept = Object.entries(COMPRESSED_COPIES).filter(([suffix]) =>
      isFile(join(site, name + suffix)),
    )
    const copies = kept.map(([suffix, compress]) => ({
      name: name + suffix,
      content: compress(content),
    }))
    return [{ name, content }, ...copies]
  })
}

export async function apply(folder: string, flags: Flags): Promise<number> {
  const [site, target] = foldersFrom(
    String(folder),
    flags.out === undefined ? undefined : String(flags.out),
  )
  const files = filesIn(site)
  const documents = files.filter(({ name }) => PAGE.test(name) || PLAIN_CSS.test(name))
  if (documents.length === 0) {
    throw new UsageError(`There are no pages or stylesheets in ${folder}.`)
  }
  for (const { name, content } of documents) {
    withFileName(name, () => decodeFile(content() as Buffer))
  }

  const written = files.filter(({ name }) => PAGE.test(name) || SCRIPT.test(name))
  const build = createBuild(optionsFrom(flags), {
    root: site,
    cacheFolder: cacheFor(site),
    builtFiles: written.map(({ name }) => join(site, name)),
  })

  const added = new Map<string, Asset>()
  const names = files.map(({ name }) => name)
  const publishFrom =
    (from: string, text: string): Publish =>
    (asset, inOwnStylesheet) => {
      added.set(asset.name, asset)
      if (inOwnStylesheet) return `./${asset.name}`
      const prefix = prefixUsedBy(text, names) ?? ''
      return /^(?:\/|https?:)/.test(prefix) ? prefix + asset.name : relativeTo(from, asset.name)
    }
  const channel = terminal()
  const { changes, site: fitted } = await finishOutput(files, {
    root: site,
    publishFrom,
    siteOf: all => build.index.siteOf(all, {}, 'whole'),
  })
  await build.conclude([fitted], channel)

  // In this order, the site works after each step.
  const newFiles = [...added.values()].filter(({ name }) => !names.includes(name))
  const updates = [
    ...newFiles.map(({ name, bytes }) => ({ name, content: bytes })),
    ...withCompressedCopies(changes, site),
  ]
  const changed = new Set(updates.map(({ name }) => name))
  const copies = target === site ? [] : files.filter(({ name }) => !changed.has(name))
  if (!flags.dryRun) {
    for (const { name, content } of copies) writeWhole(join(target, name), content())
    for (const { name, content } of updates) writeWhole(join(target, name), content)
  }

  for (const name of changed) {
    console.log(`${flags.dryRun ? 'would write' : 'wrote'} ${printable(name)}`)
  }
  if (changed.size === 0) {
    console.log(`Nothing to change in ${folder}. Add --report to see its fonts.`)
  }
  return EXIT.fine
}
