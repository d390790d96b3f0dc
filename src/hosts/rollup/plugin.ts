import type { OutputAsset, Plugin, PluginContext } from 'rollup'
import type { FontAsset } from '../../delivery/serve-family.ts'
import type { Options } from '../../options/types.ts'
import type { Outcome } from '../../pipeline/stylesheet-pass.ts'
import type { Location } from '../../sources/locate.ts'
import { basename, dirname, join, posix, resolve } from 'node:path'
import { applyInsertions, mapInsertions } from '../../common/insertions.ts'
import { extendMap } from '../../common/source-maps.ts'
import { createPipeline } from '../../pipeline/index.ts'
import { createJournal } from '../../pipeline/journal.ts'
import { isFile } from '../../sources/files.ts'
import { isRemote, pathOfUrl } from '../../sources/locate.ts'
import { createFonts, VIRTUAL_MODULE } from '../fonts.ts'
import { findOutputAsset } from '../output-assets.ts'

const FONT_FOLDER = 'fonts'

const textOf = ({ source }: OutputAsset): string => Buffer.from(source).toString()

/** Rollup has no CSS of its own. Plain files are edited as they come in, and what other plugins compile as it goes out. */
export function rollupPlugin(options: Options): Plugin {
  const root = process.cwd()
  const pipeline = createPipeline(options, { root })
  const journal = createJournal()
  const fonts = createFonts(pipeline)
  const folders = new Set<string>()
  const warnedFamilies = new Set<string | undefined>()

  function tell(context: PluginContext, outcome: Outcome): void {
    for (const { message, family } of journal.record(outcome)) {
      warnedFamilies.add(family)
      if (options.strict) context.error(message)
      context.warn(message)
    }
  }

  return {
    name: 'steadyfont',

    buildStart() {
      pipeline.forgetScan()
      journal.forgetWarnings()
      warnedFamilies.clear()
      fonts.forget()
    },

    resolveId: id => (VIRTUAL_MODULE.test(id) ? `\0${id}` : undefined),
    load: id =>
      id.startsWith('\0') && VIRTUAL_MODULE.test(id.slice(1))
        ? fonts.moduleCode(id, ({ name }) => `/${FONT_FOLDER}/${name}`)
        : undefined,

    transform: {
      order: 'pre',
      async handler(css, id) {
        if (/\.(?:css|s[ac]ss|less|styl|vue|svelte)$/.test(id)) folders.add(dirname(id))
        if (!id.endsWith('.css')) return undefined
        const outcome = await pipeline.edit(css, {
          file: id,
          locate: async url => {
            const file = isRemote(url) ? undefined : (await this.resolve(pathOfUrl(url), id))?.id
            return file && isFile(file) ? { file } : undefined
          },
        })
        for (const file of outcome.files) this.addWatchFile(file)
        tell(this, outcome)
        if (outcome.insertions.length === 0) return undefined
        return {
          code: applyInsertions(css, outcome.insertions),
          map:
            options.sourcemap === false
              ? { mappings: '' }
              : await mapInsertions(css, outcome.insertions, id),
        }
      },
    },

    generateBundle: {
      order: 'post',
      async handler(_, bundle) {
        const assets = Object.values(bundle).filter(file => file.type === 'asset')
        const stylesheets = assets.filter(({ fileName }) => fileName.endsWith('.css'))
        function locate(url: string, stylesheet: string): Location | undefined {
          const name = findOutputAsset(
            url,
            stylesheet,
            assets.map(({ fileName }) => fileName),
          )
          if (name) return { name, bytes: Buffer.from((bundle[name] as OutputAsset).source) }
          const file = [...folders]
            .sort()
            .map(folder => resolve(folder, pathOfUrl(url)))
            .find(isFile)
          return file ? { file } : undefined
        }
        const outcomes = await pipeline.editAll(
          stylesheets.map(asset => ({
            css: textOf(asset),
            origin: {
              file: join(root, basename(asset.fileName)),
              locate: url => locate(url, asset.fileName),
            },
          })),
        )
        const publish = ({ name, bytes }: FontAsset, from: string): string => {
          const fileName = `${FONT_FOLDER}/${name}`
          if (!bundle[fileName]) this.emitFile({ type: 'asset', fileName, source: bytes })
          return posix.relative(posix.dirname(from), fileName)
        }
        if (fonts.isUsed) {
          const { families, filesOf, renderCss, outcome } = await fonts.load()
          tell(this, outcome)
          for (const file of filesOf(families)) publish(file, '')
          // The styles went into a script, or there are none, so the rules get a file of their own.
          if (stylesheets.length === 0 && families.length > 0)
            this.emitFile({
              type: 'asset',
              fileName: 'fonts.css',
              source: renderCss(families, file => publish(file, '')),
            })
        }
        for (const [index, asset] of stylesheets.entries()) {
          const { insertions, warnings, ...rest } = await fonts.addTo(
            outcomes[index],
            textOf(asset),
            join(root, asset.fileName),
            false,
            file => publish(file, asset.fileName),
          )
          tell(this, {
            ...rest,
            insertions,
            warnings: warnings.filter(({ family }) => !warnedFamilies.has(family)),
          })
          if (insertions.length === 0) continue
          const map = assets.find(({ fileName }) => fileName === `${asset.fileName}.map`)
          if (map && options.sourcemap !== false)
            map.source = JSON.stringify(
              await extendMap(textOf(map), textOf(asset), insertions, asset.fileName),
            )
          asset.source = applyInsertions(textOf(asset), insertions)
        }
        journal.printReport(options)
      },
    },
  }
}
