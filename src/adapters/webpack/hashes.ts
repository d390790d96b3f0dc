// webpack takes a chunk's hashes from its modules, before we edit its stylesheet. So whatever else
// the edits depend on is mixed into them, and a file's name changes when its content does.
import type { Chunk, Compilation, Module } from 'webpack'
import type { Document } from '../../core/document.ts'
import type { Session } from './session.ts'
import { readFileSync } from 'node:fs'
import { digest, keyFor } from '../../io/cache.ts'
import { isFile } from '../../io/files.ts'
import { candidatePaths } from '../../io/locate.ts'
import { NAME } from '../instance.ts'
import { templateDocuments } from './documents.ts'
import { keyOfOptions } from './loader.ts'

const DECLARING_RULE = /@font-face\s*\{[^}]*|@import[^;]*/gi
const LINK = /(?:https?:)?\/\/[^"'\s)]*(?:css|font)[^"'\s)]*/gi
const URL_FROM_ROOT = /(?<=url\(\s*["']?)\/[^/][^"')]*/gi

function isStylesheet({ type }: Module): boolean {
  return type.startsWith('css')
}

function textOf(module: Module): string {
  const { content } = module as { content?: Buffer }
  return String(content ?? module.originalSource()?.source() ?? '')
}

async function saltFor(
  compilation: Compilation,
  modules: Document[],
  { build, options, compiler, serverSites }: Session,
): Promise<string | undefined> {
  const { selfHosted, source } = build.workspace()
  const ofServers = [...serverSites.values()].flatMap(({ documents }) => documents)
  const documents = [...modules, ...ofServers.map(({ document }) => document)]
  const pages = templateDocuments(compiler)
  const linking = [...documents, ...(pages.length > 0 ? [] : source.templates())]
  const texts = [
    ...[...compilation.modules].filter(isStylesheet).map(textOf),
    ...[...documents, ...pages].map(({ text }) => text),
  ]
  const rules = texts.flatMap(text => text.match(DECLARING_RULE) ?? [])
  const links = [
    ...pages.flatMap(({ text }) => text.match(LINK) ?? []),
    ...linking.flatMap(({ links: own = [] }) => own.map(({ url }) => url)),
  ]
  // The name of a font that webpack does not emit says nothing of its content.
  const publicFonts = rules
    .flatMap(rule => rule.match(URL_FROM_ROOT) ?? [])
    .flatMap(url => candidatePaths(url, compiler.context, build.facts).find(isFile) ?? [])
    .map(file => digest(readFileSync(file)))
  // One that cannot be had is reported when the files are emitted.
  const served = (await selfHosted.families().catch(() => [])).map(family => family.rules)

  const inputs = [...new Set([...rules, ...links, ...publicFonts, ...served])].sort()
  const hasFonts = inputs.length > 0 || options.external || options.autoFonts
  return hasFonts ? keyFor(keyOfOptions(options), inputs) : undefined
}

export async function saltHashes(
  compilation: Compilation,
  modules: Document[],
  session: Session,
): Promise<void> {
  const { watchMode, options } = session.compiler
  const { realContentHash } = options.optimization
  if (session.isServer || (realContentHash && !watchMode)) return
  const salt = await saltFor(compilation, modules, session)
  if (!salt) return

  // A dev server reloads only when some chunk's hash changes, which leaves out a page's head.
  const isAffected = (chunk: Chunk): boolean =>
    (watchMode && chunk.canBeInitial()) ||
    [...compilation.chunkGraph.getChunkModulesIterable(chunk)].some(isStylesheet)
  compilation.hooks.chunkHash.tap(NAME, (chunk, hash) => {
    if (isAffected(chunk)) hash.update(Buffer.from(salt))
  })
  // Rspack has no such hook.
  compilation.hooks.contentHash?.tap({ name: NAME, stage: Infinity }, ({ contentHash }) => {
    for (const type of Object.keys(contentHash).filter(each => each.startsWith('css'))) {
      contentHash[type] = digest(contentHash[type] + salt).slice(0, contentHash[type].length)
    }
  })
}
