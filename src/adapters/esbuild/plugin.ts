import type { PartialMessage, PluginBuild } from 'esbuild'
import type { Edit } from '../../common/edits.ts'
import type { Logger, Message } from '../../core/diagnostics/logger.ts'
import type { Document } from '../../core/documents/document.ts'
import type { Instance } from '../instance.ts'
import { dirname, resolve } from 'node:path'
import { applyEdits } from '../../common/edits.ts'
import { inlineMapEdits, inlineMapOf, mapComment, mapEdits } from '../../common/source-maps.ts'
import { CONSOLE, helpFor } from '../../core/diagnostics/logger.ts'
import { publishFonts } from '../../core/drivers/head.ts'
import { finishFiles, fitFile, keepFiles } from '../../core/drivers/one-file.ts'
import { locateWith } from '../../io/locate.ts'
import { NAME } from '../instance.ts'
import { serveFonts } from './fonts.ts'
import { editStylesheetLoads } from './loads.ts'

interface Log {
  warnings: PartialMessage[]
  errors: PartialMessage[]
  watchFiles: string[]
}

function asMessage({ message, code, file, line, column }: Message): PartialMessage {
  const location = file ? { file, line, column: column && column - 1 } : undefined
  const notes = [{ text: helpFor(code) }]
  return { pluginName: NAME, id: code, text: message, location, notes }
}

function loggerInto({ warnings, errors, watchFiles }: Log, esbuild: PluginBuild): Logger {
  const isInformed = /info|debug|verbose/.test(esbuild.initialOptions.logLevel ?? 'info')
  return {
    inform: isInformed ? CONSOLE.inform : () => {},
    warn: warning => warnings.push(asMessage(warning)),
    fail: warning => errors.push(asMessage(warning)),
    watch: file => watchFiles.push(file),
  }
}

/** esbuild takes a stylesheet's map from its last comment. */
async function editsToMap(css: string, edits: Edit[], path: string): Promise<Edit[]> {
  if (inlineMapOf(css)) return inlineMapEdits(css, edits) ?? []
  return [{ at: css.length, text: mapComment(await mapEdits(css, edits, path)) }]
}

export function esbuildSetup(esbuild: PluginBuild, { options, startBuild }: Instance): void {
  const { absWorkingDir: root = process.cwd(), outdir, sourcemap } = esbuild.initialOptions
  const build = startBuild({ root, outputFolders: outdir ? [resolve(root, outdir)] : [] })
  const publish = serveFonts(esbuild, build)

  esbuild.onStart(() => {
    build.refresh()
    keepFiles(build, () => false)
  })

  editStylesheetLoads(esbuild, async (loaded, { path }) => {
    const text = Buffer.from(loaded.contents!).toString()
    const resolveDir = loaded.resolveDir ?? dirname(path)
    const locate = locateWith(async url => {
      const found = await esbuild.resolve(url, { kind: 'url-token', importer: path, resolveDir })
      return !found.external && found.path
    })
    const origin = { file: path, locate }
    const document: Document = { id: path, kind: 'css', text, origin, isUncompiled: true }

    const { warnings = [], errors = [], watchFiles = [] } = loaded
    const log = { warnings: [...warnings], errors: [...errors], watchFiles: [...watchFiles] }
    const { edits } = await fitFile(build, document, { publish, logger: loggerInto(log, esbuild) })
    const isMapped = edits.length > 0 && (options.sourcemap ?? sourcemap)
    const toMap = isMapped ? await editsToMap(text, edits, path) : []
    return { ...loaded, ...log, contents: applyEdits(text, [...edits, ...toMap]) }
  })

  esbuild.onEnd(async result => {
    if (result.errors.length > 0) return undefined
    const log: Log = { warnings: [], errors: [], watchFiles: [] }
    // A declared font that cannot be had fails the build even if no stylesheet uses it.
    await publishFonts(build, publish)
    await finishFiles(build, loggerInto(log, esbuild))
    return { warnings: log.warnings, errors: log.errors }
  })
}
