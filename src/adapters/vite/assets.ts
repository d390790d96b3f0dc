// By the time CSS is compiled, Vite has replaced its URLs: with placeholders in a build, and with
// the server's paths in dev. No public API leads back, so this watches Vite's plugins emit files.
import type { ResolvedConfig } from 'vite'
import type { Location, Origin } from '../../io/locate.ts'
import { basename, join, resolve } from 'node:path'
import { FONT_FILE } from '../../common/file-kinds.ts'
import { loadPeer } from '../../common/peers.ts'
import { digest } from '../../io/cache.ts'
import { isFile, listFiles, relativeUrl } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { fileOf } from '../module-edit.ts'
import { BUILT_ASSET, COMPILES_CSS, PUBLIC_ASSET, wrapHook } from './internals.ts'

type Emitted = { originalFileName?: string | null; name?: string; source?: unknown }
type Emit = (file: Emitted) => string
type Hook = (this: { emitFile?: Emit }, code: string, id: string) => unknown

interface Trace {
  /** Where each emitted asset came from, by its reference. */
  emitted: Map<string, Location>
  /** Each stylesheet before Vite compiled it, by its ID. */
  uncompiled: Map<string, string>
}

const EMITTING_PLUGINS = [
  COMPILES_CSS,
  'vite:asset',
  'vite:build-html',
  'vite:asset-import-meta-url',
]
const CSS_URL = /url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))/gi

function startTrace(config: ResolvedConfig): Trace {
  const trace: Trace = { emitted: new Map(), uncompiled: new Map() }
  const watched = new WeakSet<Emit>()

  function watchEmits(context: ThisParameterType<Hook>): void {
    if (!context.emitFile || watched.has(context.emitFile)) return
    const emit = context.emitFile.bind(context)
    context.emitFile = file => {
      const reference = emit(file)
      const { originalFileName: path, name = '', source: bytes } = file
      if (path) trace.emitted.set(reference, { file: resolve(config.root, path) })
      // Vite 5.4.0 does not say which file it was.
      else if (bytes instanceof Uint8Array) trace.emitted.set(reference, { name, bytes })
      return reference
    }
    watched.add(context.emitFile)
  }

  const plugins = config.command === 'build' ? config.plugins : []
  for (const plugin of plugins.filter(({ name }) => EMITTING_PLUGINS.includes(name))) {
    for (const name of ['load', 'transform'] as const) {
      const seesSource = plugin.name === COMPILES_CSS && name === 'transform'
      wrapHook<Hook>(plugin, name, original => {
        return function (...args) {
          if (seesSource) trace.uncompiled.set(args[1], args[0])
          watchEmits(this)
          return original.apply(this, args)
        }
      })
    }
  }
  return trace
}

/** The placeholder of a public file is a digest of its URL, so the way back is to try URLs. */
function publicUrlFinder(
  config: ResolvedConfig,
  { uncompiled }: Trace,
): (hash: string, id: string) => Promise<string | undefined> {
  const urls = new Map<string, string>()
  const learn = (url: string): unknown => urls.set(digest(url).slice(0, 8), url)
  return async (hash, id) => {
    if (urls.has(hash)) return urls.get(hash)
    const fonts = listFiles(config.publicDir).filter(file => FONT_FILE.test(file))
    for (const file of fonts) learn(`/${relativeUrl(config.publicDir, file)}`)
    if (urls.has(hash) || !uncompiled.has(id)) return urls.get(hash)

    // The URL has a query or a fragment. Compiling the stylesheet again shows it as it was written.
    const { preprocessCSS } = await loadPeer<typeof import('vite')>('vite', 'this plugin')
    const { code } = await preprocessCSS(uncompiled.get(id)!, id, config)
    for (const [, inDoubleQuotes, inSingleQuotes, bare] of code.matchAll(CSS_URL)) {
      const url = inDoubleQuotes ?? inSingleQuotes ?? bare
      learn(url)
      learn(url.replace(/^[^?#]*/, pathOfUrl))
    }
    return urls.get(hash)
  }
}

/** A URL's path from the site's root, whatever origin and base the dev server puts before it. */
export function pathInSite(url: string, { server, base }: ResolvedConfig): string {
  const hasOrigin = server.origin && url.startsWith(server.origin)
  const path = pathOfUrl(hasOrigin ? url.slice(server.origin!.length) : url)
  return path.startsWith(base) ? path.slice(base.length - 1) : path
}

/** The files that the dev server would try for a path. */
function pathsFor(path: string, folders: string[]): string[] {
  if (!path.startsWith('/') || path.startsWith('//')) return []
  // With the slash for POSIX, and without it for a path that begins with a drive.
  if (path.startsWith('/@fs/')) return [path.slice(4), path.slice(5)].map(fileOf)
  return folders.map(folder => join(folder, path))
}

/** Vite's placeholder lacks the URL's fragment, which picks the font from a collection. */
function fragmentAfter(file: string, source: string = ''): string {
  const pieces = source.split(`${basename(file)}#`)
  return pieces.length === 2 ? `#${/^[\w-]*/.exec(pieces[1])![0]}` : ''
}

export function traceAssets(
  config: ResolvedConfig,
  publicFolders: string[],
): (id: string) => Origin {
  const trace = startTrace(config)
  const findPublicUrl = publicUrlFinder(config, trace)
  const emitted = (url: string): Location | undefined =>
    trace.emitted.get(BUILT_ASSET.exec(url)?.[1] ?? '')

  return id => ({
    file: fileOf(id),
    restoreUrl(url) {
      const hash = PUBLIC_ASSET.exec(url)?.[1]
      if (hash) return findPublicUrl(hash, id)
      const location = emitted(url)
      if (!location || !('file' in location)) return undefined
      const fragment = fragmentAfter(location.file, trace.uncompiled.get(id))
      return `/${relativeUrl(config.root, location.file)}${fragment}`
    },
    locate(url) {
      const file = pathsFor(pathInSite(url, config), [...publicFolders, config.root]).find(isFile)
      return emitted(url) ?? (file ? { file } : undefined)
    },
  })
}
