import type { Plugin, ResolvedConfig, ViteDevServer } from 'vite'
import type { Options } from '../../options/types.ts'
import type { Pipeline } from '../../pipeline/index.ts'
import type { Outcome } from '../../pipeline/stylesheet-pass.ts'
import type { Origin } from '../../sources/locate.ts'
import type { Fonts } from '../fonts.ts'
import type { FontPublisher } from './fonts.ts'
import { resolve } from 'node:path'
import { startOfHeadResources } from '../../css/html.ts'
import { applyInsertions, mapInsertions } from '../../common/insertions.ts'
import { withoutRepeatedFaces } from '../../css/repeats.ts'
import { editHtml } from '../../pipeline/html-pass.ts'
import { createPipeline } from '../../pipeline/index.ts'
import { createJournal } from '../../pipeline/journal.ts'
import { FONT_FILE, isFile } from '../../sources/files.ts'
import { isScanned } from '../../sources/project-scan.ts'
import { createFonts, VIRTUAL_MODULE } from '../fonts.ts'
import { traceAssets } from './assets.ts'
import { buildsPages, createPublisher } from './fonts.ts'

/** What a framework knows that its Vite config does not say. */
export interface ViteHost {
  root?: string
  publicFolders?: string[]
  /** The framework puts the declared fonts in its pages' heads. */
  writesHead?: boolean
  /** It puts the faces of `external` fonts there too. */
  writesExternal?: boolean
  /** The URL of the folder that Vite's assets are served from. */
  assetsUrl?: string
  onEdit?: (id: string, outcome: Outcome) => void
}

interface Setup {
  config: ResolvedConfig
  pipeline: Pipeline
  fonts: Fonts
  publisher: FontPublisher
  inHead: boolean
  originOf: (id: string) => Origin
}

const STYLESHEET = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss|sss)(?:$|\?)/
const NOT_COMPILED = /[?&](?:worker|sharedworker|raw|url)\b|[?&](?:commonjs-proxy|style-attr)/
const RESOLVED_MODULE = /^\0virtual:steadyfont(?:\/server)?$/

function setUp(config: ResolvedConfig, options: Options, host: ViteHost): Setup {
  const publicFolders = [
    ...(host.publicFolders ?? []),
    ...(config.publicDir ? [config.publicDir] : []),
  ]
  const pipeline = createPipeline(options, {
    root: host.root ?? config.root,
    publicFolders,
    outputFolders: [resolve(config.root, config.build.outDir)],
  })
  const fonts = createFonts(pipeline)
  return {
    config,
    pipeline,
    fonts,
    publisher: createPublisher(config, fonts),
    inHead: host.writesHead ?? buildsPages(config),
    originOf: traceAssets(config, publicFolders),
  }
}

/** An edit to one file can change what the others should become, which Vite cannot know. */
function watchProject(
  server: ViteDevServer,
  { pipeline, fonts }: Setup,
  stylesheets: Set<string>,
): void {
  const facts = (): string => {
    const { site } = pipeline.scan()
    return JSON.stringify([
      [...site.families],
      [...site.fontVariables].map(name => [name, site.hasOtherUse(name)]),
    ])
  }
  server.watcher.on('all', (_, file) => {
    if (fonts.isUsed && FONT_FILE.test(file)) {
      fonts.forget()
      server.moduleGraph.invalidateAll()
      server.ws.send({ type: 'full-reload' })
    }
    if (!isScanned(file)) return
    const before = stylesheets.size > 0 && facts()
    pipeline.forgetScan()
    for (const id of before && before !== facts() ? stylesheets : []) {
      const module = server.moduleGraph.getModuleById(id)
      if (module) void server.reloadModule(module)
    }
  })
}

export function vitePlugin(options: Options, host: ViteHost = {}): Plugin {
  const journal = createJournal()
  const stylesheets = new Set<string>()
  // Frameworks run one plugin under several configs, such as one for the client and one for the server.
  const setups: Setup[] = []
  const setupFor = (config: ResolvedConfig | undefined): Setup =>
    setups.find(setup => setup.config === config) ?? setups.at(-1)!
  const setupOf = (context: { environment?: { getTopLevelConfig: () => ResolvedConfig } }): Setup =>
    setupFor(context.environment?.getTopLevelConfig())

  function tell(outcome: Outcome, warn: (message: string) => void): void {
    if (options.strict && outcome.warnings.length > 0)
      throw new Error(`[steadyfont] ${outcome.warnings.map(({ message }) => message).join('\n')}`)
    for (const { message } of journal.record(outcome)) warn(message)
  }

  return {
    name: 'steadyfont',

    configResolved: config => void setups.push(setUp(config, options, host)),

    async buildStart() {
      const { config, fonts, publisher } = setupOf(this)
      if (!fonts.isUsed) return
      publisher.forgetEmitted(this)
      const { families, filesOf, outcome } = await fonts.load()
      for (const file of outcome.files) this.addWatchFile(file)
      tell(outcome, message => this.warn(message))
      if (config.command === 'build')
        for (const font of filesOf(families)) publisher.publish(font, this)
    },

    // Vite 6.2 and earlier ignore the filters, so each handler tests again.
    resolveId: {
      filter: { id: VIRTUAL_MODULE },
      handler: id => (VIRTUAL_MODULE.test(id) ? `\0${id}` : undefined),
    },

    load: {
      filter: { id: RESOLVED_MODULE },
      handler(id) {
        const { fonts, publisher } = setupOf(this)
        return RESOLVED_MODULE.test(id)
          ? fonts.moduleCode(id, font =>
              host.assetsUrl ? host.assetsUrl + font.name : publisher.urlOf(font),
            )
          : undefined
      },
    },

    // With no `enforce` this runs on compiled CSS, and before Vite takes the hash of it.
    transform: {
      filter: { id: { include: STYLESHEET, exclude: NOT_COMPILED } },
      async handler(css, id) {
        if (!STYLESHEET.test(id) || NOT_COMPILED.test(id)) return undefined
        const { config, pipeline, fonts, publisher, inHead, originOf } = setupOf(this)
        const origin = originOf(id)
        const fitted = await pipeline.edit(css, origin, { withoutExternal: host.writesExternal })
        const outcome = await fonts.addTo(fitted, css, origin.file, inHead, font =>
          publisher.publish(font, this),
        )
        stylesheets.add(id)
        for (const file of outcome.files)
          if (config.command === 'serve' || isFile(file)) this.addWatchFile(file)
        tell(outcome, message => this.warn(message))
        host.onEdit?.(id, fitted)
        if (outcome.insertions.length === 0) return undefined
        const mapped =
          options.sourcemap ??
          (config.command === 'serve' ? config.css.devSourcemap : config.build.sourcemap)
        return {
          code: applyInsertions(css, outcome.insertions),
          map: mapped
            ? await mapInsertions(css, outcome.insertions, origin.file)
            : { mappings: '' },
        }
      },
    },

    transformIndexHtml: {
      order: 'post',
      async handler(html, { filename, path, server }) {
        const { config, pipeline, fonts, publisher, inHead, originOf } = setupFor(server?.config)
        const outcome = await editHtml(html, originOf(filename), pipeline, { blocks: false })
        tell(outcome, message => config.logger.warn(`[plugin steadyfont] ${message}`))
        const declared = fonts.isUsed && inHead && !host.writesHead && (await fonts.load())
        const head = declared
          ? [
              {
                at: startOfHeadResources(html),
                text: declared.renderHead(declared.families, font => publisher.urlOf(font, path)),
              },
            ]
          : []
        return applyInsertions(html, [...outcome.insertions, ...head])
      },
    },

    // Each stylesheet that uses an `external` font has its faces. The hash stays right, since equal input gives equal output.
    generateBundle: {
      order: 'post',
      handler(_, bundle) {
        for (const file of journal.hasRepeats() ? Object.values(bundle) : []) {
          if (
            file.type === 'asset' &&
            file.fileName.endsWith('.css') &&
            !bundle[`${file.fileName}.map`]
          )
            file.source = withoutRepeatedFaces(Buffer.from(file.source).toString())
        }
      },
    },

    watchChange() {
      journal.forgetWarnings()
      for (const { pipeline, fonts } of setups.filter(({ config }) => config.command === 'build')) {
        pipeline.forgetScan()
        fonts.forget()
      }
    },

    configureServer(server) {
      const setup = setupFor(server.config)
      if (setup.fonts.isUsed) server.middlewares.use(setup.publisher.middleware)
      watchProject(server, setup, stylesheets)
    },

    closeBundle: () => journal.printReport(options),
  }
}
