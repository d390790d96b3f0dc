import type { Connect, ResolvedConfig } from 'vite'
import type { FontAsset } from '../../delivery/serve-family.ts'
import type { Fonts } from '../fonts.ts'
import { join, posix } from 'node:path'
import { isFile } from '../../sources/files.ts'

interface Emitter {
  emitFile: (file: { type: 'asset'; fileName: string; source: Uint8Array }) => string
  environment?: { name: string; config: { build: { emitAssets?: boolean } } }
}

export interface FontPublisher {
  /** From the site's root, or relative to the page `from` under a relative `base`. */
  urlOf: (font: FontAsset, from?: string) => string
  /** Emits the file, and gives its URL for a stylesheet. */
  publish: (font: FontAsset, context: Emitter) => string
  forgetEmitted: (context: Emitter) => void
  middleware: Connect.NextHandleFunction
}

/** Whether the site's pages pass through Vite, so that the declared fonts can go in their heads. */
export function buildsPages({ appType, build, command, root }: ResolvedConfig): boolean {
  const { input } = build.rollupOptions
  if (build.lib || (command === 'serve' && appType === 'custom')) return false
  return input
    ? Object.values(typeof input === 'string' ? [input] : input).some(file =>
        file.endsWith('.html'),
      )
    : isFile(join(root, 'index.html'))
}

export function createPublisher(config: ResolvedConfig, fonts: Fonts): FontPublisher {
  const published = new Map<string, FontAsset>()
  const references = new Map<string, string>()
  const fileNameOf = ({ name }: FontAsset): string => posix.join(config.build.assetsDir, name)

  function urlOf(font: FontAsset, from: string = '/'): string {
    published.set(font.name, font)
    if (config.base.startsWith('.') || config.base === '')
      return `./${posix.relative(posix.dirname(from), `/${fileNameOf(font)}`)}`
    return `${config.command === 'serve' ? (config.server.origin ?? '') : ''}${config.base}${fileNameOf(font)}`
  }

  return {
    urlOf,
    publish(font, context) {
      const { emitAssets = !config.build.ssr } = context.environment?.config.build ?? {}
      if (config.command === 'serve' || !emitAssets) return urlOf(font)
      const key = `${context.environment?.name}/${font.name}`
      if (!references.has(key))
        references.set(
          key,
          context.emitFile({ type: 'asset', fileName: fileNameOf(font), source: font.bytes }),
        )
      return `__VITE_ASSET__${references.get(key)}__`
    },
    forgetEmitted(context) {
      for (const key of references.keys())
        if (key.startsWith(`${context.environment?.name}/`)) references.delete(key)
    },
    middleware(request, response, next) {
      // The name holds a hash of the content, so it is enough, whatever folder a framework asks for it in.
      const name = /[^/]+-[\da-f]{10}\.(?:woff2?|[ot]tf)$/.exec(request.url ?? '')?.[0]
      if (!name) return next()
      fonts.load().then(({ families, filesOf }) => {
        const font = published.get(name) ?? filesOf(families).find(file => file.name === name)
        if (font)
          response
            .writeHead(200, { 'content-type': font.type, 'access-control-allow-origin': '*' })
            .end(font.bytes)
        else next()
      }, next)
    },
  }
}
