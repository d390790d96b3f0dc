import type { PartialMessage, PluginBuild } from 'esbuild'
import type { Insertion } from '../../common/insertions.ts'
import type { Document } from '../../core/document.ts'
import type { Channel, Message } from '../../core/messages.ts'
import type { Site } from '../../core/site.ts'
import type { Instance } from '../instance.ts'
import { dirname, resolve } from 'node:path'
import { applyInsertions } from '../../common/insertions.ts'
import { extendMap, inlineMapEdit, inlineMapOf } from '../../common/source-maps.ts'
import { publishFonts } from '../../core/head.ts'
import { CONSOLE, helpFor } from '../../core/messages.ts'
import { concludeOneByOne, siteFromSurvey } from '../../core/one-by-one.ts'
import { plan } from '../../core/plan.ts'
import { locateWith } from '../../io/locate.ts'
import { NAME } from '../instance.ts'
import { serveFonts } from './fonts.ts'
import { editStylesheetLoads } from './loads.ts'

interface Said {
  warnings: PartialMessage[]
  errors: PartialMessage[]
  watchFiles: string[]
}

function asMessage({ message, code, file, line, column }: Message): PartialMessage {
  const location = file ? { file, line, column: column && column - 1 } : undefined
  const notes = [{ text: helpFor(code) }]
  return { pluginName: NAME, id: code, text: message, location, notes }
}

function channelInto({ warnings, errors, watchFiles }: Said, esbuild: PluginBuild): Channel {
  const isInformed = /info|debug|verbose/.test(esbuild.initialOptions.logLevel ?? 'info')
  return {
    inform: isInformed ? CONSOLE.inform : () => {},
    warn: warning => warnings.push(asMessage(warning)),
    fail: warning => errors.push(asMessage(warning)),
    watch: file => watchFiles.push(file),
  }
}

async function withMap(css: string, insertions: Insertion[], path: string): Promise<Insertion[]> {
  const map = await extendMap(inlineMapOf(css), css, insertions, path)
  return [...insertions, inlineMapEdit(css, map)]
}

export function esbuildSetup(esbuild: PluginBuild, { options, startBuild }: Instance): void {
  const { absWorkingDir: root = process.cwd(), outdir, sourcemap } = esbuild.initialOptions
  const build = startBuild({ root, outputFolders: outdir ? [resolve(root, outdir)] : [] })
  const publish = serveFonts(esbuild, build)
  const sites: Site[] = []

  esbuild.onStart(() => {
    build.refresh()
    sites.length = 0
  })

  editStylesheetLoads(esbuild, async (loaded, { path }) => {
    const text = Buffer.from(loaded.contents!).toString()
    const resolveDir = loaded.resolveDir ?? dirname(path)
    const locate = locateWith(async url => {
      const found = await esbuild.resolve(url, { kind: 'url-token', importer: path, resolveDir })
      return !found.external && found.path
    })
    const origin = { file: path, locate }
    const early = { isEarly: true, isUncompiled: true }
    const document: Document = { id: path, kind: 'css', text, origin, publish, ...early }

    const { warnings = [], errors = [], watchFiles = [] } = loaded
    const said = { warnings: [...warnings], errors: [...errors], watchFiles: [...watchFiles] }
    const site = await siteFromSurvey(build, document)
    if (site) sites.push(site)
    if (site) await build.tell(site, channelInto(said, esbuild))
    const insertions = site ? plan(site, document) : []
    const isMapped = insertions.length > 0 && (options.sourcemap ?? sourcemap)
    const edits = isMapped ? await withMap(text, insertions, path) : insertions
    return { ...loaded, ...said, contents: applyInsertions(text, edits) }
  })

  esbuild.onEnd(async result => {
    if (result.errors.length > 0) return undefined
    const said: Said = { warnings: [], errors: [], watchFiles: [] }
    // A declared font that cannot be had fails the build even if no stylesheet uses it.
    await publishFonts(build, publish)
    await concludeOneByOne(build, sites, channelInto(said, esbuild))
    return { warnings: said.warnings, errors: said.errors }
  })
}
