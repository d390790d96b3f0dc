// Rollup has no CSS of its own. Plain files are edited as they come in, since another plugin may
// put them in a script, and whatever is emitted as CSS is edited as it goes out.
import type { OutputBundle, Plugin, PluginContext } from 'rollup'
import type { PendingDiagnostic } from '../../core/diagnostics/pending.ts'
import type { Document } from '../../core/documents/document.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { Publish } from '../../io/assets.ts'
import type { Origin } from '../../io/locate.ts'
import type { Instance } from '../instance.ts'
import type { EditedModule } from '../module-edit.ts'
import { dirname, resolve } from 'node:path'
import { COMPONENT, PLAIN_CSS, STYLESHEET } from '../../common/file-kinds.ts'
import { isOwnScript, readScript } from '../../core/documents/scripts.ts'
import { fitOutput } from '../../core/drivers/finished-output.ts'
import { finishBuild } from '../../core/drivers/finish.ts'
import { moduleCode, publishFonts, selfHostedCss, VIRTUAL_MODULE } from '../../core/drivers/head.ts'
import { fitFile, keepFiles } from '../../core/drivers/one-file.ts'
import { isFile } from '../../io/files.ts'
import { locateWith, pathOfUrl } from '../../io/locate.ts'
import { relativeTo } from '../../io/public-path.ts'
import { isNamedForSymbols } from '../../scan/css/family-names.ts'
import { NAME } from '../instance.ts'
import { editedModule, fileOf } from '../module-edit.ts'
import { applyChanges, filesOfBundle, loggerOf } from './bundle.ts'

/** What the modules of one build have shown, by ID. */
interface Seen {
  /** As they went on to other plugins. */
  stylesheets: Map<string, Document>
  scripts: Map<string, Document>
  /** The stylesheets that other plugins compile. */
  uncompiled: Set<string>
}

const FONT_FOLDER = 'fonts'

/** Reads CSS as it stands in a string of a script, too. Faces with no file are not web fonts. */
function familiesDeclaredIn(text: string): string[] {
  const rules = text.match(/@font-face\s*\{[^}]*/g) ?? []
  const names = rules
    .filter(rule => rule.includes('url('))
    .flatMap(rule => /font-family\s*:[\s\\"']*([^;\\"']+)/.exec(rule)?.[1].trim() ?? [])
  return [...new Set(names)].filter(name => !isNamedForSymbols(name))
}

/** A compiled stylesheet keeps URLs that were relative to its source. */
function withSourceFolders(origin: Origin, seen: Seen): Origin {
  const ids = [...seen.stylesheets.keys(), ...seen.uncompiled.keys()]
  const folders = [...new Set(ids.map(dirname))].sort()
  return {
    ...origin,
    async locate(url) {
      const file = folders.map(folder => resolve(folder, pathOfUrl(url))).find(isFile)
      return (await origin.locate?.(url)) ?? (file ? { file } : undefined)
    },
  }
}

/** What another plugin compiles into a script never comes back as CSS. */
function unseenFonts(bundle: OutputBundle, seen: Seen): PendingDiagnostic[] {
  const chunks = Object.values(bundle).filter(file => file.type === 'chunk')
  const modules = chunks.flatMap(chunk => Object.entries(chunk.modules))
  return modules.flatMap(([id, { code }]) => {
    if (!seen.uncompiled.has(id) && !seen.stylesheets.has(id)) return []
    const seenFamilies = familiesDeclaredIn(seen.stylesheets.get(id)?.text ?? '')
    const unseen = familiesDeclaredIn(code ?? '').filter(name => !seenFamilies.includes(name))
    return unseen.map((family): PendingDiagnostic => {
      const message =
        `Cannot fit "${family}": another plugin compiles its stylesheet into a script, out of ` +
        'sight. Have that plugin extract the CSS, or add steadyfont/postcss to it.'
      const position = { file: fileOf(id), offset: 0 }
      return { code: 'css-in-script', level: 'warning', message, family, position }
    })
  })
}

async function finishBundle(
  context: PluginContext,
  bundle: OutputBundle,
  build: Build,
  seen: Seen,
): Promise<void> {
  const logger = { ...loggerOf(context), watch: undefined }
  const files = filesOfBundle(bundle)
  const hasStylesheets = files.some(({ name }) => PLAIN_CSS.test(name))
  const emitted = new Set(files.map(({ name }) => name))
  const publishFrom =
    (from: string): Publish =>
    (asset, inOwnStylesheet) => {
      const fileName = `${FONT_FOLDER}/${asset.name}`
      if (!emitted.has(fileName)) context.emitFile({ type: 'asset', fileName, source: asset.bytes })
      emitted.add(fileName)
      return inOwnStylesheet ? `./${asset.name}` : relativeTo(from, fileName)
    }

  function complete(documents: Document[]): Document[] {
    for (const document of documents) document.origin = withSourceFolders(document.origin, seen)
    const inScripts = hasStylesheets ? [] : [...seen.stylesheets.values()]
    return [...documents, ...inScripts, ...seen.scripts.values()]
  }

  await publishFonts(build, publishFrom(''))
  applyChanges(bundle, await fitOutput(build, files, { complete, publishFrom }))
  if (!hasStylesheets) {
    const source = await selfHostedCss(build, publishFrom(''))
    if (source) context.emitFile({ type: 'asset', fileName: 'fonts.css', source })
  }
  await finishBuild(build, logger, { diagnostics: unseenFonts(bundle, seen) })
}

export function rollupPlugin({ options, startBuild }: Instance): Plugin {
  const build = startBuild({ root: process.cwd() })
  const seen: Seen = {
    stylesheets: new Map(),
    scripts: new Map(),
    uncompiled: new Set(),
  }
  const withMaps = options.sourcemap !== false

  async function editStylesheet(
    context: PluginContext,
    text: string,
    id: string,
  ): Promise<EditedModule> {
    const file = fileOf(id)
    const locate = locateWith(async path => (await context.resolve(path, id))?.id)
    const document: Document = { id, kind: 'css', text, origin: { file, locate }, isEarly: true }
    const { edits } = await fitFile(build, document, { logger: loggerOf(context) })
    const edited = await editedModule(text, edits, id, withMaps)
    const passedOn = { text: edited?.code ?? text, origin: { file }, readOnly: true }
    seen.stylesheets.set(id, { ...document, ...passedOn })
    return edited
  }

  return {
    name: NAME,
    buildStart: build.refresh,
    resolveId: id => (VIRTUAL_MODULE.test(id) ? `\0${id}` : undefined),

    load(id) {
      if (!id.startsWith('\0') || !VIRTUAL_MODULE.test(id.slice(1))) return undefined
      return moduleCode(build, id, ({ name }) => `/${FONT_FOLDER}/${name}`)
    },

    transform: {
      order: 'pre',
      async handler(text, id) {
        if (PLAIN_CSS.test(id)) return editStylesheet(this, text, id)
        if (STYLESHEET.test(id) || COMPONENT.test(id)) seen.uncompiled.add(id)
        // A component is not a script yet.
        if (!isOwnScript(id) || COMPONENT.test(id)) return undefined
        const script = await readScript(text, id, options)
        if (script) seen.scripts.set(id, script.document)
        else seen.scripts.delete(id)
        return editedModule(text, script?.edits, id, withMaps)
      },
    },

    generateBundle: {
      order: 'post',
      handler(_, bundle) {
        // In watch mode, a module may have left the build.
        for (const modules of Object.values(seen) as Seen[keyof Seen][]) {
          for (const id of modules.keys()) if (!this.getModuleInfo(id)) modules.delete(id)
        }
        keepFiles(build, id => this.getModuleInfo(id))
        return finishBundle(this, bundle, build, seen)
      },
    },
  }
}
