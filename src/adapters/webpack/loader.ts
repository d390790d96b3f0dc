// What our loader does: to stylesheets that will not be files of their own, and to scripts.
import type { LoaderContext } from 'webpack'
import type { Channel, Document } from '../../build/index.ts'
import type { ScriptSummary } from '../../build/scripts.ts'
import type { Insertion } from '../../common/insertions.ts'
import type { Publish } from '../../io/assets.ts'
import type { Origin } from '../../io/locate.ts'
import type { LoaderWork } from './registry.ts'
import type { Session } from './session.ts'
import { fileURLToPath } from 'node:url'
import { isOwnScript, markerEdits, markStylesheet, readOwnScript } from '../../build/scripts.ts'
import { STYLESHEET } from '../../common/file-kinds.ts'
import { applyInsertions } from '../../common/insertions.ts'
import { extendMap } from '../../common/source-maps.ts'
import { mayConcernFonts, parseStylesheet } from '../../scan/css/stylesheet.ts'
import { keyFor } from '../../io/cache.ts'
import { locateWith } from '../../io/locate.ts'
import { loaderRegistry } from './registry.ts'
import { errorWithoutStack } from './session.ts'
import { fileNameOf, urlInPage } from './urls.ts'

type Context = LoaderContext<unknown>

/** Kept with a module, and so in webpack's cache, for the pass over the whole site. */
export interface ModuleNote {
  script?: ScriptSummary
  stylesheet?: { id: string; file: string; css: string; fontFiles: Record<string, string> }
}

interface NativeCssModule {
  type: string
  exportType?: string
  parser?: { options?: { exportType?: string } }
}

function note(context: Context, steadyfont: ModuleNote): void {
  Object.assign(context._module!.buildInfo!, { steadyfont })
}

function locatorFor(context: Context): ReturnType<typeof locateWith> {
  const resolve = context.getResolve({ dependencyType: 'url', preferRelative: true })
  return locateWith(async path => {
    const found = resolve(context.context, path.replace(/^~(?!\/)/, '')) as Promise<string | false>
    return found.catch(() => undefined)
  })
}

function fontUrlsIn(css: string): string[] {
  try {
    const urls = parseStylesheet(css).faces.flatMap(({ face }) => face.urls)
    return urls.filter(url => !url.startsWith('data:'))
  } catch {
    // The pass warns of a stylesheet that cannot be read.
    return []
  }
}

async function markForLater(context: Context, css: string): Promise<Insertion[]> {
  const locate = locatorFor(context)
  const found = await Promise.all(
    fontUrlsIn(css).map(async url => [url, (await locate(url))?.file]),
  )
  const fontFiles = Object.fromEntries(found.filter(([, file]) => file)) as Record<string, string>
  const file = context.resourcePath
  const { id, insertions } = markStylesheet(css, file)
  note(context, { stylesheet: { id, file, css, fontFiles } })
  return insertions
}

/** What other files declare decides how this one is edited. */
async function dependOnSource(context: Context, { build }: Session): Promise<void> {
  for (const file of await build.sourceFiles()) context.addDependency(file)
}

async function editNow(context: Context, text: string, session: Session): Promise<Insertion[]> {
  const urls = new Set<string>()
  const publish: Publish = asset => {
    context.emitFile(fileNameOf(asset), Buffer.from(asset.bytes))
    const url = urlInPage(asset, session.compiler)
    urls.add(url)
    return url
  }
  const channel: Channel = {
    warn: ({ message }) => context.emitWarning(errorWithoutStack(message)),
    fail: ({ message }) => context.emitError(errorWithoutStack(message)),
    watch: (file, exists) => context[exists ? 'addDependency' : 'addMissingDependency'](file),
  }
  const origin: Origin = { file: context.resourcePath, locate: locatorFor(context) }
  const document: Document = { kind: 'css', text, origin, publish, isUncompiled: true }

  const pass = await session.build.fitFile(document, channel)
  if (!pass) return []
  session.passes.set(context.resource, pass)
  await dependOnSource(context, session)
  // The URLs of the fonts that we serve are final.
  const ignoring = urls.size > 0 ? ';/* webpackIgnore: true */src:url(' : ';src:url('
  const insertions = pass.insertions.get(document) ?? []
  return insertions.map(({ at, text: added }) => ({
    at,
    text: added.replaceAll(';src:url(', ignoring),
  }))
}

async function stylesheetEdits(
  context: Context,
  css: string,
  session: Session,
): Promise<Insertion[]> {
  if (!mayConcernFonts(css)) return []
  return session.isDev ? editNow(context, css, session) : markForLater(context, css)
}

async function scriptEdits(context: Context, code: string, session: Session): Promise<Insertion[]> {
  // What a child compiler makes is run at build time, or never reaches the pass.
  if (!isOwnScript(context.resource) || context._compiler?.isChild()) return []
  const script = await readOwnScript(code, context.resourcePath, session.options)
  if (!script) return []
  if (!session.isDev) {
    note(context, { script: script.summary })
    return markerEdits(script.names)
  }
  if (script.names.length > 0) await dependOnSource(context, session)
  return session.build.editScript(script)
}

/** It runs after every other loader. webpack's own CSS is a file unless `exportType` says not. */
function lastEdits(context: Context, source: string, session: Session): Promise<Insertion[]> | [] {
  if (!STYLESHEET.test(context.resourcePath)) return scriptEdits(context, source, session)
  const module = context._module as unknown as NativeCssModule
  const exportType = module.exportType ?? module.parser?.options?.exportType ?? 'link'
  const isInScript = module.type.startsWith('css') && exportType !== 'link'
  return isInScript ? stylesheetEdits(context, source, session) : []
}

/**
 * Gives the loader's requests. A persistent cache goes by their queries, which follow the options.
 */
export function registerLoaders(session: Session): { beforeCssLoader: string; last: string } {
  const { options, build, isDev } = session
  const id = keyFor(options, build.facts, isDev).slice(0, 12)
  const path = fileURLToPath(new URL('./loader.cjs', import.meta.url))

  function register(name: string, editsFor: typeof lastEdits): string {
    const work: LoaderWork = async (context, source, map) => {
      const edits = await editsFor(context, source, session)
      if (edits.length === 0) return undefined
      const isMapped = options.sourcemap ?? Boolean(map ?? context.sourceMap)
      return {
        code: applyInsertions(source, edits),
        map: isMapped ? await extendMap(map, source, edits, context.resourcePath) : undefined,
      }
    }
    loaderRegistry().set(`?${name}-${id}`, work)
    return `${path}?${name}-${id}`
  }
  return { beforeCssLoader: register('css', stylesheetEdits), last: register('last', lastEdits) }
}
