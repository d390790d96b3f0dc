// A compilation's assets and templates, as the documents and files of a site.
import type { Compilation, Compiler } from 'webpack'
import type { Document } from '../../core/documents/document.ts'
import type { OpenFile } from '../../core/documents/public-files.ts'
import type { OutputFile } from '../../core/drivers/output-files.ts'
import type { EditsFor } from '../../core/drivers/steps.ts'
import type { Session } from './session.ts'
import { resolve } from 'node:path'
import { MEGABYTE } from '../../common/limits.ts'
import { fitSite, publicFilesOf } from '../../core/drivers/whole-site.ts'
import { readTextOrNothing } from '../../io/files.ts'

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
  return htmlPluginsOf(compiler).map((plugin, index) => {
    const { template, templateContent } = plugin.options ?? plugin._args?.[0] ?? {}
    const request = typeof template === 'string' ? template : 'src/index.ejs'
    const file = resolve(compiler.context, request.split('!').at(-1)!.replace(/\?.*/, ''))
    const text =
      typeof templateContent === 'string' ? templateContent : readTextOrNothing(file, MEGABYTE)
    // A URL in a template's own styles may be an expression.
    const withoutBlocks = /url\(\s*["']?[<{$]/.test(text)
    return { id: `template ${index}`, kind: 'html', text, origin: { file }, withoutBlocks }
  })
}

/** Fits these documents, with the templates and the public files, which it gives as `served`. */
export async function fitWithTemplates(
  given: Document[],
  session: Session,
): Promise<{ editsFor: EditsFor; served: OpenFile[] }> {
  const { build, compiler, isServer } = session
  const documents = [...given, ...templateDocuments(compiler)]
  const copied = new Set(documents.map(({ origin }) => origin.file))
  const all = isServer ? [] : publicFilesOf(build, documents)
  const served = all.filter(({ document }) => !copied.has(document.origin.file))
  const editsFor = await fitSite(build, [...documents, ...served.map(({ document }) => document)])
  return { editsFor, served }
}

export function filesOfCompilation(compilation: Compilation): OutputFile[] {
  const entryFiles = new Set(
    [...compilation.entrypoints.values()].flatMap(entry => entry.getFiles()),
  )
  return compilation.getAssets().map(asset => ({
    name: asset.name,
    content: () => asset.source.source(),
    sourceName: asset.info.sourceFilename,
    isCopied: Boolean(asset.info.copied),
    isEntry: entryFiles.has(asset.name),
  }))
}
