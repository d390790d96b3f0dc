// What our loader does: to stylesheets that will not be files of their own, and to scripts.
import type { LoaderContext } from 'webpack'
import type { Edit } from '../../common/edits.ts'
import type { Publish } from '../../io/assets.ts'
import type { ModuleNote, StylesheetNote } from './modules.ts'
import type { LoaderItem } from './rules.ts'
import type { Session } from './session.ts'
import { fileURLToPath } from 'node:url'
import { applyEdits } from '../../common/edits.ts'
import { COMPONENT, isInPackage, SCRIPT, STYLESHEET } from '../../common/file-kinds.ts'
import { extendMap } from '../../common/source-maps.ts'
import { parseDocument } from '../../core/documents/document.ts'
import { isOwnScript } from '../../core/documents/scripts.ts'
import { fitFile } from '../../core/drivers/one-file.ts'
import { editScript } from '../../core/drivers/script.ts'
import { locateWith } from '../../io/locate.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'
import { keyOfOptions } from '../salt.ts'
import { notedDocument } from './modules.ts'
import { addLoader, usesThreads } from './rules.ts'
import { fileNameOf, OWN_FILE_INFO, urlInPage } from './urls.ts'

type Context = LoaderContext<unknown>
type Editor = (context: Context, source: string, session: Session) => Promise<Edit[]>

/** The loader's file is only a shell, which is given this in its options. */
export type LoaderWork = (
  context: Context,
  source: string,
  map?: object | string,
) => Promise<{ code: string; map?: object } | undefined>

const URL_IN_EDIT = /(?:@import )?url\("([^"]*)"\)/g

interface NativeCssModule {
  type: string
  exportType?: string
  parser?: { options?: { exportType?: string } }
}

function note(context: Context, steadyfont: ModuleNote | undefined): void {
  Object.assign(context._module!.buildInfo!, { steadyfont })
}

async function fontFilesOf(context: Context, text: string): Promise<Record<string, string>> {
  const resolve = context.getResolve({ dependencyType: 'url', preferRelative: true })
  const locate = locateWith(async path => {
    const found = resolve(context.context, path.replace(/^~(?!\/)/, '')) as Promise<string | false>
    return found.catch(() => undefined)
  })
  const { parts } = await parseDocument({ id: '', kind: 'css', text, origin: { file: '' } })
  const urls = parts.flatMap(({ sheet }) => sheet.faces).flatMap(({ face }) => face.urls)
  const found = await Promise.all(urls.map(async url => [url, (await locate(url))?.file]))
  return Object.fromEntries(found.filter(([, file]) => file))
}

const stylesheetEdits: Editor = async (context, text, { build, compiler }) => {
  if (!mayConcernFonts(text)) return []
  const urls = new Set<string>()
  const publish: Publish = (asset, inOwnStylesheet) => {
    context.emitFile(fileNameOf(asset), Buffer.from(asset.bytes), undefined, OWN_FILE_INFO)
    if (inOwnStylesheet) return `./${asset.name}`
    const url = urlInPage(asset, compiler)
    urls.add(url)
    return url
  }
  const { resource: id, resourcePath: file } = context
  const stylesheet: StylesheetNote = { id, file, text, fontFiles: await fontFilesOf(context, text) }
  const { edits } = await fitFile(build, notedDocument(stylesheet), { publish })
  note(context, { stylesheet: { ...stylesheet, edits: JSON.stringify(edits) } })

  // The URLs of the files that we serve are final.
  const ignoring = (whole: string, url: string): string =>
    urls.has(url) ? `/* webpackIgnore: true */${whole}` : whole
  return edits.map(each => ({ ...each, text: each.text.replace(URL_IN_EDIT, ignoring) }))
}

/** The bundler's own CSS is a file, and is edited as one, unless `exportType` says not. */
const nativeCssEdits: Editor = async (context, text, session) => {
  const { type, exportType, parser } = context._module as unknown as NativeCssModule
  const byType = session.compiler.options.module.parser as Record<string, NativeCssModule>
  const chosen = exportType ?? parser?.options?.exportType ?? byType[type]?.exportType ?? 'link'
  return type.startsWith('css') && chosen !== 'link' ? stylesheetEdits(context, text, session) : []
}

/** Gives nothing where a URL of ours would not hold on every page, or its file would be lost. */
function publisherInScript(context: Context, session: Session): Publish | undefined {
  const { build, compiler, framework, isServer } = session
  const { head, isBaseUnknown } = build.project
  if (isBaseUnknown || !(framework.serverFiles ?? (head === 'build' && !isServer))) return undefined
  return (asset, inOwnStylesheet) => {
    if (isServer) framework.serverFiles!.set(asset.name, asset)
    else context.emitFile(fileNameOf(asset), Buffer.from(asset.bytes), undefined, OWN_FILE_INFO)
    return inOwnStylesheet ? `./${asset.name}` : urlInPage(asset, compiler)
  }
}

const scriptEdits: Editor = async (context, code, session) => {
  if (!isOwnScript(context.resource)) return []
  const publish = publisherInScript(context, session)
  const script = await editScript(session.build, code, context.resource, { publish })
  if (script) note(context, { script: script.document })
  if (script?.hasLinks) context.cacheable(false)
  return script?.edits ?? []
}

function loaderFor(name: string, editsFor: Editor, session: Session): LoaderItem {
  const { options } = session
  const work: LoaderWork = async (context, source, map) => {
    // What a child compiler makes is run at build time, such as a page's template.
    const edits = context._compiler?.isChild() ? [] : await editsFor(context, source, session)
    if (edits.length === 0) return undefined
    const isMapped = options.sourcemap ?? Boolean(map ?? context.sourceMap)
    return {
      code: applyEdits(source, edits),
      map: isMapped ? await extendMap(map, source, edits, context.resourcePath) : undefined,
    }
  }
  return {
    loader: fileURLToPath(new URL('./loader.cjs', import.meta.url)),
    // A persistent cache goes by this.
    ident: `steadyfont-${name}-${keyOfOptions(options).slice(0, 12)}`,
    options: { work },
  }
}

export function addLoaders(session: Session): void {
  const { compiler } = session
  const { module, experiments } = compiler.options
  const use = (name: string, edits: Editor): LoaderItem[] => [loaderFor(name, edits, session)]
  // Rspack does not tell a loader the `exportType` that a rule has given its module.
  const isRspack = 'rspackVersion' in compiler.webpack
  module.rules = addLoader(module.rules, loaderFor('css', stylesheetEdits, session), isRspack)
  if (experiments.css || isRspack) {
    module.rules.push({ enforce: 'post', test: STYLESHEET, use: use('native', nativeCssEdits) })
  }

  // A script that is imported for its URL is not code of the site's.
  const forCode = { dependency: { not: ['url'] }, use: use('script', scriptEdits) }
  const own = (kind: RegExp) => (file: string) => kind.test(file) && !isInPackage(file)
  // The loaders that run before thread-loader's own turn are run in its workers.
  const enforce = usesThreads(module.rules) ? 'post' : 'pre'
  module.rules.push({ ...forCode, enforce, test: own(SCRIPT) })
  module.rules.push({ ...forCode, enforce: 'post', test: own(COMPONENT) })
}
