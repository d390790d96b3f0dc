import type { OnLoadArgs, OnLoadResult, Plugin, PluginBuild } from 'esbuild'
import type { Options } from '../../options/types.ts'
import { readFile } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { applyInsertions } from '../../common/insertions.ts'
import { extendMap } from '../../common/source-maps.ts'
import { createPipeline } from '../../pipeline/index.ts'
import { createJournal } from '../../pipeline/journal.ts'
import { isFile } from '../../sources/files.ts'
import { isRemote, pathOfUrl } from '../../sources/locate.ts'
import { serveFonts } from './fonts.ts'
import { createFonts } from '../fonts.ts'

type Edit = (loaded: OnLoadResult, args: OnLoadArgs) => Promise<OnLoadResult>

const INLINE_MAP = /\/\*# sourceMappingURL=data:[^,]*;base64,([\w+/=]*)\s*\*\/\s*$/

/** esbuild takes the first answer to a load and has no later hook, so other plugins' answers are edited on their way back. */
function editingAnswersOf(plugin: Plugin, edit: Edit): Plugin {
  return {
    name: plugin.name,
    setup: build =>
      plugin.setup({
        ...build,
        onLoad: (filter, load) =>
          build.onLoad(filter, async args => {
            const loaded = await load(args)
            return loaded?.contents !== undefined && loaded.loader?.endsWith('css')
              ? edit(loaded, args)
              : loaded
          }),
      }),
  }
}

function createEdit(build: PluginBuild, options: Options): Edit {
  const { absWorkingDir: root = process.cwd(), outdir, sourcemap } = build.initialOptions
  const pipeline = createPipeline(options, {
    root,
    outputFolders: outdir ? [resolve(root, outdir)] : [],
  })
  const journal = createJournal()
  const fonts = createFonts(pipeline)
  const publish = serveFonts(build, fonts)
  build.onStart(() => {
    fonts.forget()
    pipeline.forgetScan()
    journal.forgetWarnings()
  })
  build.onEnd(() => journal.printReport(options))

  return async (loaded, { path }) => {
    const css = Buffer.from(loaded.contents!).toString()
    const fitted = await pipeline.edit(css, {
      file: path,
      async locate(url) {
        const found = isRemote(url)
          ? undefined
          : await build.resolve(pathOfUrl(url), {
              kind: 'url-token',
              importer: path,
              resolveDir: loaded.resolveDir ?? dirname(path),
            })
        return found && !found.external && isFile(found.path) ? { file: found.path } : undefined
      },
    })
    const outcome = await fonts.addTo(fitted, css, path, false, publish)
    let contents = applyInsertions(css, outcome.insertions)
    if (outcome.insertions.length > 0 && (options.sourcemap ?? sourcemap)) {
      const earlier = INLINE_MAP.exec(css)?.[1]
      const map = await extendMap(
        earlier && Buffer.from(earlier, 'base64').toString(),
        css,
        outcome.insertions,
        path,
      )
      contents = `${contents.replace(INLINE_MAP, '')}\n/*# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')} */`
    }
    const level = options.strict ? 'errors' : 'warnings'
    const messages = journal
      .record(outcome)
      .map(({ message, file, line, column }) => ({
        pluginName: 'steadyfont',
        text: message,
        location: { file, line, column: column - 1 },
      }))
    return {
      ...loaded,
      contents,
      [level]: [...(loaded[level] ?? []), ...messages],
      watchFiles: [...(loaded.watchFiles ?? []), ...outcome.files],
    }
  }
}

export function esbuildPlugin(options: Options): Plugin {
  const self: Plugin = {
    name: 'steadyfont',
    setup(build) {
      const edit = createEdit(build, options)
      const plugins = build.initialOptions.plugins ?? []
      const later = plugins.slice(plugins.findIndex(({ name }) => name === self.name) + 1)
      const loadPlainFiles = (): void =>
        build.onLoad({ filter: /\.css$/, namespace: 'file' }, async args => {
          const loader =
            build.initialOptions.loader?.[
              args.path.endsWith('.module.css') ? '.module.css' : '.css'
            ]
          return loader && !loader.endsWith('css')
            ? undefined
            : edit({ contents: await readFile(args.path), loader: 'default' }, args)
        })
      if (later.length === 0) return loadPlainFiles()
      for (const plugin of later) {
        const { setup } = plugin
        // Put back at once, since the same plugin may serve other builds.
        plugin.setup = async theirs => {
          plugin.setup = setup
          await editingAnswersOf(plugin, edit).setup(theirs)
          if (plugin === later.at(-1)) loadPlainFiles()
        }
      }
    },
  }
  return self
}
