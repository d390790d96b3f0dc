// webpack takes a chunk's hashes from its modules, before we edit its stylesheet. So the edits are
// mixed into those hashes at once, before a manifest, a page or a source map has taken a name.
import type { Asset, Compilation, Compiler } from 'webpack'
import type { Session } from './session.ts'
import { groupBy, remember } from '../../common/collections.ts'
import { digest } from '../../io/cache.ts'
import { NAME } from '../instance.ts'
import { saltFor } from '../salt.ts'

type HashKind = 'chunkhash' | 'contenthash'

// A shorter hash may stand in a script by chance.
const SHORTEST_HASH = 6
const MAY_HOLD_HASHES = /\.(?:[cm]?js|json|html?)(?:$|\?)/

function hashesOf({ info }: Asset, kinds: HashKind[]): string[] {
  return kinds.flatMap(kind => info[kind] ?? []).filter(hash => hash.length >= SHORTEST_HASH)
}

function anyOf(hashes: string[]): RegExp {
  const longestFirst = hashes.toSorted((a, b) => b.length - a.length)
  return new RegExp(longestFirst.join('|').replaceAll('+', '\\+'), 'g')
}

/**
 * `edits` has what was added to each stylesheet, by its name. A script that names a stylesheet
 * changes with it, and so gets a new name too. Gives the stylesheets' new names.
 */
export function renameEdited(compilation: Compilation, edits: Map<string, string>): string[] {
  const { options, webpack } = compilation.compiler
  const kinds: HashKind[] = ['chunkhash']
  if (!options.optimization.realContentHash) kinds.push('contenthash')
  // Any other file's name is in a module, which a server's build or a template has as well.
  const ofChunks = new Set([...compilation.chunks].flatMap(chunk => [...chunk.files]))
  const assets = compilation.getAssets()
  const hashes = new Map(
    assets.map(asset => [asset.name, ofChunks.has(asset.name) ? hashesOf(asset, kinds) : []]),
  )
  if (![...edits.keys()].some(name => hashes.get(name)!.length > 0)) return []

  const known = anyOf([...hashes.values()].flat())
  const texts = assets.filter(({ name }) => MAY_HOLD_HASHES.test(name))
  const mentions = texts.flatMap(({ name, source }) => {
    const matches = [...String(source.source()).matchAll(known)]
    return matches.map(({ 0: hash, index: at }) => ({ name, hash, at }))
  })
  const holders = groupBy(mentions, ({ hash }) => hash)
  const salts = new Map<string, string[]>()
  for (const [stylesheet, added] of edits) {
    const reached = new Set(hashes.get(stylesheet))
    for (const hash of reached) {
      remember(salts, hash, () => []).push(digest(added))
      for (const { name } of holders.get(hash) ?? []) {
        for (const further of hashes.get(name)!) reached.add(further)
      }
    }
  }
  const successorOf = (hash: string): string =>
    salts.has(hash) ? digest(hash + salts.get(hash)!.sort()).slice(0, hash.length) : hash

  const stale = mentions.filter(({ hash }) => salts.has(hash))
  for (const [name, places] of groupBy(stale, each => each.name)) {
    const source = new webpack.sources.ReplaceSource(compilation.getAsset(name)!.source)
    for (const { hash, at } of places) source.replace(at, at + hash.length - 1, successorOf(hash))
    compilation.updateAsset(name, source)
  }
  return assets.flatMap(({ name, info }) => {
    const renamed = ofChunks.has(name) ? name.replace(known, successorOf) : name
    if (renamed === name) return []
    const updated = kinds.map(kind => [kind, [info[kind] ?? []].flat().map(successorOf)])
    compilation.updateAsset(name, source => source, Object.fromEntries(updated))
    compilation.renameAsset(name, renamed)
    return [renamed]
  })
}

function namesByBuildHash({ options: { output, plugins } }: Compiler): boolean {
  const settings = plugins.map(plugin => (plugin as { options?: Record<string, unknown> })?.options)
  const names = [output.filename, output.cssFilename, ...settings.map(each => each?.filename)]
  return /\[(?:full)?hash/.test(names.join()) || settings.some(each => each?.hash === true)
}

/**
 * The whole build's hash cannot be changed afterwards, and a dev server reloads only when it
 * changes. It covers every module already.
 */
export function saltBuildHash(compilation: Compilation, session: Session): void {
  const { build, options, compiler, isServer } = session
  if (isServer || !(compiler.watchMode || namesByBuildHash(compiler))) return
  const salt = saltFor(options, build.project.root, build.workspace().source.files())
  compilation.hooks.chunkHash.tap(NAME, (chunk, hash) => {
    if (chunk.canBeInitial()) hash.update(Buffer.from(salt))
  })
}
