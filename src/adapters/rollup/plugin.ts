// Rollup has no CSS of its own. Plain files are edited as they come in, since another plugin may
// put them in a script, and whatever is emitted as CSS is edited as it goes out.
import type { OutputBundle, Plugin, PluginContext } from 'rollup'
import type { Build, Document, SitePass } from '../../build/index.ts'
import type { Publish } from '../../io/assets.ts'
import type { Origin } from '../../io/locate.ts'
import type { Host } from '../host.ts'
import { dirname, relative, resolve } from 'node:path'
import { VIRTUAL_MODULE } from '../../build/declared-fonts.ts'
import { finishOutput } from '../../build/output.ts'
import { relativeTo } from '../../build/public-path.ts'
import { isOwnScript, readOwnScript, scriptDocument } from '../../build/scripts.ts'
import { COMPONENT, PLAIN_CSS, STYLESHEET } from '../../common/file-kinds.ts'
import { isNamedForSymbols } from '../../scan/css/family-names.ts'
import { isFile } from '../../io/files.ts'
import { locateWith, pathOfUrl } from '../../io/locate.ts'
import { editedModule, fileOf } from '../module-edit.ts'
import { applyChanges, channelOf, filesOfBundle } from './bundle.ts'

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
function warnOfUnseenFonts(
  context: PluginContext,
  bundle: OutputBundle,
  build: Build,
  seen: Seen,
): void {
  const chunks = Object.values(bundle).filter(file => file.type === 'chunk')
  for (const [id, { code }] of chunks.flatMap(({ modules }) => Object.entries(modules))) {
    if (!seen.uncompiled.has(id) && !seen.stylesheets.has(id)) continue
    const seenFamilies = familiesDeclaredIn(seen.stylesheets.get(id)?.text ?? '')
    const unseen = familiesDeclaredIn(code ?? '').filter(name => !seenFamilies.includes(name))
    if (unseen.length === 0) continue

    const names = unseen.map(name => `"${name}"`).join(', ')
    const message =
      `Cannot fit ${names} (${relative(build.facts.root, id)}: another plugin compiles it into ` +
      'a script, out of sight). Have that plugin extract the CSS, or add steadyfont/postcss to it.'
    build.warn({ message, file: id, line: 1, column: 1 }, channelOf(context))
  }
}

async function finishBundle(
  context: PluginContext,
  bundle: OutputBundle,
  build: Build,
  seen: Seen,
): Promise<void> {
  const channel = { warn: channelOf(context).warn }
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

  function fit(documents: Document[]): Promise<SitePass> {
    for (const document of documents) document.origin = withSourceFolders(document.origin, seen)
    const inScripts = hasStylesheets ? [] : [...seen.stylesheets.values()]
    return build.fitSite([...documents, ...inScripts, ...seen.scripts.values()], channel)
  }

  await build.publishFonts(publishFrom(''), channel)
  applyChanges(bundle, await finishOutput(build, files, { fit, publishFrom }))
  warnOfUnseenFonts(context, bundle, build, seen)
  if (!hasStylesheets) {
    const source = await build.fonts().css(publishFrom(''))
    if (source) context.emitFile({ type: 'asset', fileName: 'fonts.css', source })
  }
  await build.conclude(channel)
}

export function rollupHooks({ options, startBuild }: Host): Partial<Plugin> {
  const build = startBuild({ root: process.cwd() })
  const seen: Seen = { stylesheets: new Map(), scripts: new Map(), uncompiled: new Set() }
  const withMaps = options.sourcemap !== false

  return {
    buildStart: build.restart,
    resolveId: id => (VIRTUAL_MODULE.test(id) ? `\0${id}` : undefined),

    load(id) {
      if (!id.startsWith('\0') || !VIRTUAL_MODULE.test(id.slice(1))) return undefined
      return build.moduleCode(id, ({ name }) => `/${FONT_FOLDER}/${name}`)
    },

    transform: {
      order: 'pre',
      async handler(text, id) {
        if (PLAIN_CSS.test(id)) {
          const locate = locateWith(async path => (await this.resolve(path, id))?.id)
          const document: Document = { kind: 'css', text, origin: { file: fileOf(id), locate } }
          const pass = await build.fitFile(document, channelOf(this), { assumes: 'declared' })
          const edited = await editedModule(text, pass?.insertions.get(document), id, withMaps)
          const origin = { file: fileOf(id) }
          seen.stylesheets.set(id, {
            kind: 'css',
            text: edited?.code ?? text,
            origin,
            readOnly: true,
          })
          return edited
        }
        if (STYLESHEET.test(id) || COMPONENT.test(id)) seen.uncompiled.add(id)
        // A component is not a script yet.
        if (!isOwnScript(id) || COMPONENT.test(id)) return undefined
        const script = await readOwnScript(text, fileOf(id), options)
        if (script) seen.scripts.set(id, scriptDocument(script.summary, options))
        return editedModule(text, script && (await build.editScript(script)), id, withMaps)
      },
    },

    generateBundle: {
      order: 'post',
      handler(_, bundle) {
        // In watch mode, a module may have left the build.
        for (const modules of [seen.stylesheets, seen.scripts, seen.uncompiled]) {
          for (const id of modules.keys()) if (!this.getModuleInfo(id)) modules.delete(id)
        }
        return finishBundle(this, bundle, build, seen)
      },
    },
  }
}
