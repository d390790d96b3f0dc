import type { Plugin, ResolvedConfig } from 'vite'
import type { Origin } from '../../sources/locate.ts'
import { join, relative, resolve, sep } from 'node:path'
import { digest } from '../../sources/cache.ts'
import { FONT_FILE, isFile, listFiles } from '../../sources/files.ts'
import { pathOfUrl } from '../../sources/locate.ts'

interface Emitter {
  emitFile?: ((file: {
    originalFileName?: string | null
    name?: string
    source?: unknown
  }) => string) & { watched?: true }
}
type Hook = (this: Emitter, ...args: unknown[]) => unknown

const EMITTING_PLUGINS = new Set([
  'vite:css',
  'vite:asset',
  'vite:build-html',
  'vite:asset-import-meta-url',
])
const PUBLIC_ASSET = /^__VITE_PUBLIC_ASSET__([\da-z]{8})__/
const BUILT_ASSET = /^__VITE_ASSET__([\w$-]+?)(?:_[\da-f]{24})?__(?:\$_(.*)__)?$/

function beforeHook(plugin: Plugin, name: 'load' | 'transform', action: Hook): void {
  const hook = plugin[name] as Hook | { handler: Hook } | undefined
  if (!hook) return
  const original = typeof hook === 'function' ? hook : hook.handler
  const handler: Hook = function (...args) {
    action.apply(this, args)
    return original.apply(this, args)
  }
  Object.assign(plugin, { [name]: typeof hook === 'function' ? handler : { ...hook, handler } })
}

/**
 * By the time CSS is compiled, Vite has replaced its URLs: with placeholders in a build, and with the server's paths in dev.
 * No public API leads back to the files, so this watches Vite's own plugins emit them.
 */
export function traceAssets(
  config: ResolvedConfig,
  publicFolders: string[],
): (id: string) => Origin {
  const emitted = new Map<string, string>()
  const uncompiled = new Map<string, string>()
  const publicUrls = new Map<string, string>()

  for (const plugin of config.plugins.filter(
    ({ name }) => config.command === 'build' && EMITTING_PLUGINS.has(name),
  )) {
    for (const name of ['load', 'transform'] as const) {
      beforeHook(plugin, name, function (code, id) {
        if (plugin.name === 'vite:css' && name === 'transform')
          uncompiled.set(id as string, code as string)
        if (!this.emitFile || this.emitFile.watched) return
        const emit = this.emitFile.bind(this)
        this.emitFile = Object.assign(
          (file: Parameters<typeof emit>[0]) => {
            const reference = emit(file)
            if (file.originalFileName)
              emitted.set(reference, resolve(config.root, file.originalFileName))
            return reference
          },
          { watched: true as const },
        )
      })
    }
  }

  /** The placeholder of a public file is a digest of its URL, so the way back is to try URLs. */
  async function findPublicUrl(hash: string, id: string): Promise<string | undefined> {
    const learn = (url: string): unknown => publicUrls.set(digest(url).slice(0, 8), url)
    if (!publicUrls.has(hash))
      listFiles(config.publicDir)
        .filter(file => FONT_FILE.test(file))
        .forEach(file => learn(`/${relative(config.publicDir, file).split(sep).join('/')}`))
    if (!publicUrls.has(hash) && uncompiled.has(id)) {
      // The URL has a query or a fragment. Compiling the stylesheet again shows it as it was written.
      const { code } = await (await import('vite')).preprocessCSS(uncompiled.get(id)!, id, config)
      for (const [, double, single, bare] of code.matchAll(
        /url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))/gi,
      )) {
        const url = double ?? single ?? bare
        learn(url)
        learn(url.replace(/^[^?#]*/, pathOfUrl))
      }
    }
    return publicUrls.get(hash)
  }

  function findServedFile(url: string): string | undefined {
    const path = pathOfUrl(
      config.server.origin && url.startsWith(config.server.origin)
        ? url.slice(config.server.origin.length)
        : url,
    )
    if (!path.startsWith('/') || path.startsWith('//')) return undefined
    const inSite = path.startsWith(config.base) ? path.slice(config.base.length - 1) : path
    if (inSite.startsWith('/@fs/')) return [inSite.slice(4), inSite.slice(5)].find(isFile)
    return [...publicFolders, config.root].map(folder => join(folder, inSite)).find(isFile)
  }

  const emittedFile = (url: string): string | undefined =>
    emitted.get(BUILT_ASSET.exec(url)?.[1] ?? '')

  return id => ({
    file: id.replace(/^\0|\?.*/g, ''),
    restoreUrl(url) {
      const hash = PUBLIC_ASSET.exec(url)?.[1]
      if (hash) return findPublicUrl(hash, id)
      const file = emittedFile(url)
      // Vite keeps a fragment to itself, and it picks the font from a collection.
      const fragment = file && uncompiled.get(id)?.split(`${file.split(sep).at(-1)}#`)
      return (
        file &&
        `/${relative(config.root, file).split(sep).join('/')}${fragment?.length === 2 ? `#${/^[\w-]*/.exec(fragment[1])![0]}` : ''}`
      )
    },
    locate(url) {
      const file = emittedFile(url) ?? findServedFile(url)
      return file ? { file } : undefined
    },
  })
}
