import type { Plugin, ResolvedConfig } from 'vite'
import type { Host } from '../host.ts'
import type { EnvironmentOf } from './build-hooks.ts'
import type { Dev } from './dev.ts'
import type { HookContext } from './environment.ts'
import { VIRTUAL_MODULE } from '../../build/declared-fonts.ts'
import { PAGE, STYLESHEET } from '../../common/file-kinds.ts'
import { editedModule, fileOf } from '../module-edit.ts'
import { channelOf } from '../rollup/bundle.ts'
import { connectBuild } from './build-hooks.ts'
import { connectDev } from './dev.ts'
import { NOT_COMPILED } from './internals.ts'
import { LINKS_STYLESHEET } from './modules.ts'
import { setUp } from './setup.ts'
import { urlsUnder } from '../framework-head.ts'

/** One of `dev` and `environmentOf` is there. */
interface Connection {
  config: ResolvedConfig
  dev?: Dev
  environmentOf?: EnvironmentOf
}

type Context = HookContext & { environment?: { getTopLevelConfig: () => ResolvedConfig } }

const RESOLVED_MODULE = new RegExp(VIRTUAL_MODULE.source.replace('^', '^\\0'))

export function viteHooks(host: Host): Partial<Plugin> {
  const { options, framework } = host
  // Frameworks run one plugin under several configs, such as the browser's and the server's.
  const connections: Connection[] = []
  function connectionFor(config: ResolvedConfig | undefined): Connection {
    return connections.find(connection => connection.config === config) ?? connections.at(-1)!
  }
  const connectionOf = (context: Context): Connection =>
    connectionFor(context.environment?.getTopLevelConfig())

  function moduleCode(context: Context, id: string): Promise<string> {
    const { dev, environmentOf } = connectionOf(context)
    if (dev) return dev.build.moduleCode(id, dev.publish)
    const { build, publishInModule } = environmentOf!(context)
    const { assetsUrl } = framework
    if (!assetsUrl) return build.moduleCode(id, publishInModule(context))
    return build.moduleCode(id, urlsUnder(assetsUrl))
  }

  return {
    configResolved(config) {
      const setup = setUp(config, host)
      const isDev = config.command === 'serve'
      connections.push(
        isDev ? { config, dev: connectDev(setup) } : { config, environmentOf: connectBuild(setup) },
      )
    },

    configureServer: server => connectionFor(server.config).dev?.attach(server),

    async buildStart() {
      const { dev, environmentOf } = connectionOf(this)
      if (dev) await dev.build.publishFonts(dev.publish, channelOf(this))
      else await environmentOf!(this).start(this)
    },

    // Vite 6.2 and earlier ignore the filters, so each handler tests again.
    resolveId: {
      filter: { id: [VIRTUAL_MODULE, LINKS_STYLESHEET] },
      handler(id) {
        if (LINKS_STYLESHEET.test(id)) return id
        return VIRTUAL_MODULE.test(id) ? `\0${id}` : undefined
      },
    },

    load: {
      filter: { id: [RESOLVED_MODULE, LINKS_STYLESHEET] },
      handler(id) {
        if (LINKS_STYLESHEET.test(id)) return ''
        return RESOLVED_MODULE.test(id) ? moduleCode(this, id) : undefined
      },
    },

    // With no `enforce`, this sees compiled CSS, and pages before Vite takes them apart.
    transform: {
      filter: { id: { include: [STYLESHEET, PAGE], exclude: NOT_COMPILED } },
      async handler(text, id) {
        const { config, dev, environmentOf } = connectionOf(this)
        if (environmentOf && id.endsWith('.html')) environmentOf(this).modules.addPage(id, text)
        if (!dev || !STYLESHEET.test(id) || NOT_COMPILED.test(id)) return undefined
        const edits = await dev.editStylesheet(text, id, channelOf(this, true))
        return editedModule(text, edits, fileOf(id), options.sourcemap ?? config.css.devSourcemap)
      },
    },

    transformIndexHtml: {
      order: 'post',
      handler: (html, { filename, server }) =>
        server && connectionFor(server.config).dev?.editPage(html, filename),
    },

    generateBundle: {
      order: 'post',
      async handler(_, bundle) {
        await connectionOf(this)
          .environmentOf?.(this)
          .finish(this, bundle as never)
      },
    },
  }
}
