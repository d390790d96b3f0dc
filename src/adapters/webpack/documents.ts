// A compilation's assets, modules and templates, as the documents and files of a site.
import type { Asset, Compilation, Compiler } from 'webpack'
import type { Document } from '../../build/index.ts'
import type { OutputFile } from '../../build/output.ts'
import type { Options } from '../../options/types.ts'
import type { ModuleNote } from './loader.ts'
import { resolve } from 'node:path'
import { scriptDocument } from '../../build/scripts.ts'
import { MEGABYTE } from '../../common/limits.ts'
import { readTextOrNothing } from '../../io/files.ts'
import { publisherFor } from './urls.ts'

interface TemplateOptions {
  template?: unknown
  templateContent?: unknown
}

/** html-webpack-plugin, or Rspack's own. */
interface HtmlPlugin {
  options?: TemplateOptions
  _args?: TemplateOptions[]
}

export function htmlPluginsOf({ options }: Compiler): HtmlPlugin[] {
  const plugins = options.plugins.filter(plugin =>
    /^Html\w*Plugin$/.test((plugin || {}).constructor.name),
  )
  return plugins as HtmlPlugin[]
}

/** Pages are written after the CSS is minified, so their templates are read ahead of that. */
export function templateDocuments(compiler: Compiler): Document[] {
  return htmlPluginsOf(compiler).map(plugin => {
    const { template, templateContent } = plugin.options ?? plugin._args?.[0] ?? {}
    const request = typeof template === 'string' ? template : 'src/index.ejs'
    const file = resolve(compiler.context, request.split('!').at(-1)!.replace(/\?.*/, ''))
    const text =
      typeof templateContent === 'string' ? templateContent : readTextOrNothing(file, MEGABYTE)
    // A URL in a template's own styles may be an expression.
    return { kind: 'html', text, origin: { file }, withoutBlocks: /url\(\s*["']?[<{$]/.test(text) }
  })
}

export function noteDocuments(
  notes: ModuleNote[],
  compilation: Compilation,
  options: Options,
): Document[] {
  const documents = new Map<string, Document>()
  for (const { script, stylesheet } of notes) {
    if (script) documents.set(script.file + script.css, scriptDocument(script, options))
    if (!stylesheet) continue
    const { id, file, css, fontFiles } = stylesheet
    const locate = (url: string): { file: string } | undefined =>
      Object.hasOwn(fontFiles, url) ? { file: fontFiles[url] } : undefined
    const publish = publisherFor(compilation)
    documents.set(file + id, {
      kind: 'css',
      text: css,
      origin: { file, locate },
      embeddedAs: id,
      publish,
    })
  }
  // Modules finish in no fixed order.
  return [...documents.keys()].sort().map(key => documents.get(key)!)
}

/** With real content hashes, webpack renames an edited file itself. */
function staleHashOf({ name, info }: Asset, { options }: Compiler): string | undefined {
  const ofContent = options.optimization.realContentHash ? [] : [info.contenthash]
  const hashes = [...ofContent, info.chunkhash, info.fullhash].flat()
  return hashes.find(hash => hash && name.includes(hash))
}

export function filesOfCompilation(compilation: Compilation): OutputFile[] {
  const entryFiles = new Set(
    [...compilation.entrypoints.values()].flatMap(entry => entry.getFiles()),
  )
  return compilation.getAssets().map(asset => ({
    name: asset.name,
    content: () => asset.source.source(),
    hash: staleHashOf(asset, compilation.compiler),
    sourceName: asset.info.sourceFilename,
    isCopied: Boolean(asset.info.copied),
    isEntry: entryFiles.has(asset.name),
  }))
}
