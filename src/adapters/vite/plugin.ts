import type { Plugin, ResolvedConfig } from 'vite'
import type { Instance } from '../instance.ts'
import type { Connection, HookContext } from './connection.ts'
import { remember } from '../../common/collections.ts'
import { PAGE, STYLESHEET } from '../../common/file-kinds.ts'
import { VIRTUAL_MODULE } from '../../core/drivers/head.ts'
import { NAME } from '../instance.ts'
import { connectBuild } from './production.ts'
import { connectDev } from './dev.ts'
import { checkVersion, COLLECTS_CSS, NOT_COMPILED, vitePluginNamed } from './internals.ts'
import { serverPlugin } from './server-plugin.ts'
import { LINKS_STYLESHEET, scriptPlugins } from './scripts.ts'
import { setUp } from './setup.ts'

const RESOLVED_MODULE = new RegExp(VIRTUAL_MODULE.source.replace('^', '^\\0'))

function addAfter(anchor: Plugin, added: Plugin[], config: ResolvedConfig): void {
  const plugins = config.plugins as Plugin[]
  const missing = added.filter(({ name }) => !plugins.some(each => each.name === name))
  plugins.splice(plugins.indexOf(anchor) + 1, 0, ...missing)
}

/**
 * Vite takes the list. The first plugin's fields are on the list too, so that a config which
 * spreads it into a plugin of its own, to add `apply`, has all that it needs.
 */
export function vitePlugin(instance: Instance): Plugin & Plugin[] {
  // Frameworks run one plugin under several configs, which may share Vite's own plugins.
  const byCollector = new Map<Plugin, Connection>()
  const connections = new WeakMap<ResolvedConfig, Connection>()
  let last: Connection
  const connectionFor = (config?: ResolvedConfig): Connection =>
    (config && connections.get(config)) ?? last
  const connectionOf = (context: HookContext): Connection =>
    connectionFor(context.environment?.getTopLevelConfig())
  const forScripts = scriptPlugins(connectionOf)
  const forDevPages: Plugin = {
    name: `${NAME}:pages`,
    transformIndexHtml: {
      order: 'post',
      handler: (html, { filename, server }) =>
        server && connectionFor(server.config).editPage?.(html, filename),
    },
  }

  const main: Plugin = {
    name: NAME,

    async configResolved(config) {
      checkVersion(config)
      const collector = vitePluginNamed(config, COLLECTS_CSS)
      const connect = config.command === 'serve' ? connectDev : connectBuild
      last = remember(byCollector, collector, () => connect(setUp(config, instance)))
      connections.set(config, last)
      addAfter(collector, forScripts, config)
      if (last.setup.found) addAfter(collector, [serverPlugin(last.setup)], config)

      // Other plugins' turn first: SvelteKit warns of each that has this hook, needed or not.
      await Promise.resolve()
      if (config.command === 'serve') addAfter(collector, [forDevPages], config)
    },

    // Ahead of a framework that serves its static files itself.
    configureServer: {
      order: 'pre',
      handler: server => connectionFor(server.config).attach?.(server),
    },

    buildStart() {
      return connectionOf(this).start(this)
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
        return RESOLVED_MODULE.test(id) ? connectionOf(this).moduleCode(this, id) : undefined
      },
    },

    // With no `enforce`, this sees compiled CSS, and pages before Vite takes them apart.
    transform: {
      filter: { id: { include: [STYLESHEET, PAGE], exclude: NOT_COMPILED } },
      handler(text, id) {
        const connection = connectionOf(this)
        if (id.endsWith('.html')) return connection.addPage?.(this, id, text)
        const isStylesheet = STYLESHEET.test(id) && !NOT_COMPILED.test(id)
        return isStylesheet ? connection.editStylesheet(this, id, text) : undefined
      },
    },

    generateBundle: {
      order: 'post',
      handler(_, bundle) {
        return connectionOf(this).finish?.(this, bundle as never)
      },
    },
  }
  return Object.assign([main, ...forScripts], main)
}
