import type { PartialMessage, PluginBuild } from 'esbuild'
import type { Channel, Document, SitePass } from '../../build/index.ts'
import type { Insertion } from '../../common/insertions.ts'
import type { Warning } from '../../common/warning.ts'
import type { Host } from '../host.ts'
import { dirname, resolve } from 'node:path'
import { applyInsertions } from '../../common/insertions.ts'
import { extendMap, inlineMapEdit, inlineMapOf } from '../../common/source-maps.ts'
import { locateWith } from '../../io/locate.ts'
import { NAME } from '../host.ts'
import { serveFonts } from './fonts.ts'
import { editStylesheetLoads } from './loads.ts'

interface Said {
  warnings: PartialMessage[]
  errors: PartialMessage[]
  watchFiles: string[]
}

function asMessage({ message, file, line, column }: Warning): PartialMessage {
  return { pluginName: NAME, text: message, location: { file, line, column: column - 1 } }
}

function channelInto({ warnings, errors, watchFiles }: Said): Channel {
  return {
    warn: warning => warnings.push(asMessage(warning)),
    fail: warning => errors.push(asMessage(warning)),
    watch: file => watchFiles.push(file),
  }
}

async function withMap(css: string, insertions: Insertion[], path: string): Promise<Insertion[]> {
  const map = await extendMap(inlineMapOf(css), css, insertions, path)
  return [...insertions, inlineMapEdit(css, map)]
}

export function esbuildSetup(esbuild: PluginBuild, { options, startBuild }: Host): void {
  const { absWorkingDir: root = process.cwd(), outdir, sourcemap } = esbuild.initialOptions
  const build = startBuild({ root, outputFolders: outdir ? [resolve(root, outdir)] : [] })
  const publish = serveFonts(esbuild, build)
  const passes: SitePass[] = []

  esbuild.onStart(() => {
    build.restart()
    passes.length = 0
  })

  editStylesheetLoads(esbuild, async (loaded, { path }) => {
    const text = Buffer.from(loaded.contents!).toString()
    const resolveDir = loaded.resolveDir ?? dirname(path)
    const locate = locateWith(async url => {
      const found = await esbuild.resolve(url, { kind: 'url-token', importer: path, resolveDir })
      return !found.external && found.path
    })
    const origin = { file: path, locate }
    const document: Document = { kind: 'css', text, origin, publish, isUncompiled: true }

    const { warnings = [], errors = [], watchFiles = [] } = loaded
    const said = { warnings: [...warnings], errors: [...errors], watchFiles: [...watchFiles] }
    const pass = await build.fitFile(document, channelInto(said))
    if (pass) passes.push(pass)
    const insertions = pass?.insertions.get(document) ?? []
    const isMapped = insertions.length > 0 && (options.sourcemap ?? sourcemap)
    const edits = isMapped ? await withMap(text, insertions, path) : insertions
    return { ...loaded, ...said, contents: applyInsertions(text, edits) }
  })

  esbuild.onEnd(async result => {
    if (result.errors.length > 0) return undefined
    const said: Said = { warnings: [], errors: [], watchFiles: [] }
    // A declared font that cannot be had fails the build even if no stylesheet uses it.
    await build.publishFonts(publish, channelInto(said))
    await build.concludeFiles(passes, { editsScripts: false }, channelInto(said))
    return { warnings: said.warnings, errors: said.errors }
  })
}
