import type { Plugin, ResolvedConfig } from 'vite'
import type { Options } from '../options/types.ts'
import type { Pipeline } from '../pipeline/index.ts'
import type { Origin } from '../sources/locate.ts'
import { resolve } from 'node:path'
import { applyInsertions, mapInsertions } from '../css/insertions.ts'
import { editHtml } from '../pipeline/html-pass.ts'
import { createPipeline } from '../pipeline/index.ts'
import { createJournal } from '../pipeline/journal.ts'
import { isFile } from '../sources/files.ts'
import { isScanned } from '../sources/project-scan.ts'
import { traceAssets } from './vite-assets.ts'

/** What a framework knows that its Vite config does not say. */
export interface ViteHost {
  root?: string
  publicFolders?: string[]
}

const STYLESHEET = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss|sss)(?:$|\?)/
const NOT_COMPILED = /[?&](?:worker|sharedworker|raw|url)\b|[?&]commonjs-proxy/

export function vitePlugin(options: Options, host: ViteHost = {}): Plugin {
  const journal = createJournal()
  const stylesheets = new Set<string>()
  // Frameworks run one plugin under several configs, one for the client and one for the server.
  const setups = new Map<ResolvedConfig, { pipeline: Pipeline, originOf: (id: string) => Origin }>()
  let latest: ResolvedConfig
  const configOf = (context: { environment?: { getTopLevelConfig: () => ResolvedConfig } } | undefined): ResolvedConfig => {
    const config = context?.environment?.getTopLevelConfig()
    return config && setups.has(config) ? config : latest
  }

  /** Says whether the other stylesheets may now come out differently. */
  function rescan(pipeline: Pipeline): boolean {
    const facts = (): string => JSON.stringify([[...pipeline.scan().site.families], [...pipeline.scan().site.fontVariables].map(name => [name, pipeline.scan().site.hasOtherUse(name)])])
    const before = facts()
    pipeline.forgetScan()
    return facts() !== before
  }

  return {
    name: 'steadyfont',

    configResolved(config) {
      const publicFolders = [...host.publicFolders ?? [], ...config.publicDir ? [config.publicDir] : []]
      const project = { root: host.root ?? config.root, publicFolders, outputFolders: [resolve(config.root, config.build.outDir)] }
      setups.set(latest = config, { pipeline: createPipeline(options, project), originOf: traceAssets(config, publicFolders) })
    },

    // With no `enforce` this runs on compiled CSS, and before Vite takes the hash of it.
    transform: {
      filter: { id: { include: STYLESHEET, exclude: NOT_COMPILED } },
      async handler(css, id) {
        // Vite 6.2 and earlier ignore the filter.
        if (!STYLESHEET.test(id) || NOT_COMPILED.test(id) || id.includes('&style-attr')) return undefined
        const config = configOf(this)
        const { pipeline, originOf } = setups.get(config)!
        const origin = originOf(id)
        const outcome = await pipeline.edit(css, origin)
        stylesheets.add(id)
        for (const file of outcome.files) if (config.command === 'serve' || isFile(file)) this.addWatchFile(file)
        if (options.strict && outcome.warnings.length > 0) this.error(outcome.warnings.map(({ message }) => message).join('\n'))
        for (const { message } of journal.record(outcome)) this.warn(message)
        if (outcome.insertions.length === 0) return undefined
        const mapped = options.sourcemap ?? (config.command === 'serve' ? config.css.devSourcemap : config.build.sourcemap)
        return { code: applyInsertions(css, outcome.insertions), map: mapped ? await mapInsertions(css, outcome.insertions, origin.file) : { mappings: '' } }
      },
    },

    transformIndexHtml: {
      order: 'post',
      async handler(html, { filename, server }) {
        const config = server && setups.has(server.config) ? server.config : latest
        const { pipeline, originOf } = setups.get(config)!
        const outcome = await editHtml(html, originOf(filename), pipeline, { blocks: false })
        if (options.strict && outcome.warnings.length > 0) throw new Error(`[steadyfont] ${outcome.warnings.map(({ message }) => message).join('\n')}`)
        for (const { message } of journal.record(outcome)) config.logger.warn(`[plugin steadyfont] ${message}`)
        return applyInsertions(html, outcome.insertions)
      },
    },

    watchChange() {
      journal.forgetWarnings()
      if (latest.command === 'build') for (const { pipeline } of setups.values()) pipeline.forgetScan()
    },

    configureServer(server) {
      const { pipeline } = setups.get(server.config) ?? setups.get(latest)!
      server.watcher.on('all', (_, file) => {
        if (stylesheets.size === 0) return pipeline.forgetScan()
        if (!isScanned(file) || !rescan(pipeline)) return
        for (const id of stylesheets) {
          const module = server.moduleGraph.getModuleById(id)
          if (module) void server.reloadModule(module)
        }
      })
    },

    closeBundle: () => journal.printReport(options),
  }
}
