// SvelteKit and React Router have no entry of their own: they are told by their Vite plugins. Each
// writes its own head, so the preloads go into its server's code and its prerendered pages.
import type { ResolvedConfig } from 'vite'
import type { Head } from '../../scan/html/head.ts'
import type { Output } from '../rendered-pages.ts'
import { readFileSync } from 'node:fs'
import { join, posix, resolve } from 'node:path'
import { PLACE_FOR_LINKS } from '../../core/drivers/head.ts'
import { listFiles, readTextOrNothing } from '../../io/files.ts'
import { findInPackages } from '../../io/locate.ts'
import { MEGABYTE } from '../../common/limits.ts'
import { writeWhole } from '../../io/write.ts'
import { printHead } from '../../scan/html/head.ts'
import { forAnyPage } from '../rendered-pages.ts'

export interface ViteFramework {
  output: Output
  /** Whether a module's strings are the markup of pages. */
  isTemplate?: (id: string) => boolean
  /** Gives the new code of a server's module that writes the head. */
  editServerModule: (code: string, id: string) => string | undefined
  /** Takes the links for pages that are rendered on demand. */
  takeLinks: (links: Head['links']) => void
  /**
   * Has this called once the pages are prerendered, and before anything copies them. Without it,
   * that moment is the start of the server's `closeBundle`.
   */
  afterPrerendering?: (callback: () => Promise<void>) => void
}

interface KitAdapter {
  adapt: (...args: unknown[]) => unknown
}

interface KitOptions {
  outDir: string
  appDir: string
  paths: { base: string; assets: string }
  adapter?: KitAdapter
}

type BuildEnd = (...args: unknown[]) => unknown

interface RouterContext {
  reactRouterConfig: { buildEnd?: BuildEnd }
}

const KIT_TEMPLATE = /[\\/]generated[\\/](?:[\w-]+[\\/])*(?:server|server[\\/]internal)\.js$/
const KIT_PAGE = /\(\{ head, body, assets\b.*/
const ROUTER_BUILD = /virtual:react-router\/server-build/

/** Puts the links in their place in a server's code, whatever quotes that string has. */
export function withLinks(code: string, links: Head['links']): string {
  const html = printHead({ links: forAnyPage(links), css: '' })
  const escaped = html.replace(/["'`\\$]/g, sign => `\\x${sign.charCodeAt(0).toString(16)}`)
  return code.replaceAll(PLACE_FOR_LINKS, () => escaped)
}

function svelteKit(kit: KitOptions, root: string): ViteFramework {
  const out = resolve(root, kit.outDir, 'output')
  const url = `${kit.paths.assets || kit.paths.base}/`
  const assets = `${kit.appDir}/immutable/assets/`
  // As `%sveltekit.assets%` does, so that a site with relative paths can be served from any folder.
  const editTemplate = (template: string): string =>
    template
      .replaceAll(`${url}${assets}steadyfont-`, `" + assets + "/${assets}steadyfont-`)
      .replace('" + head + "', `$&${PLACE_FOR_LINKS}`)
  return {
    output: {
      folder: join(out, 'client'),
      pagesFolder: join(out, 'prerendered', 'pages'),
      url,
      assets,
    },
    isTemplate: id => KIT_TEMPLATE.test(id),
    editServerModule: (code, id) =>
      KIT_TEMPLATE.test(id) ? code.replace(KIT_PAGE, editTemplate) : undefined,
    takeLinks(links) {
      for (const file of listFiles(join(out, 'server')).filter(name => name.endsWith('.js'))) {
        const code = readFileSync(file, 'utf8')
        if (code.includes(PLACE_FOR_LINKS)) writeWhole(file, withLinks(code, links))
      }
    },
    afterPrerendering: kit.adapter && (callback => callBeforeAdapting(kit.adapter!, callback)),
  }
}

/** An adapter copies and compresses the pages. */
function callBeforeAdapting(adapter: KitAdapter, callback: () => Promise<void>): void {
  const { adapt } = adapter
  adapter.adapt = async (...args) => (await callback(), adapt.apply(adapter, args))
}

/** Older versions of SvelteKit 2 show their options only in the config that they give Vite. */
function kitOptionsIn({ build, define = {} }: ResolvedConfig): KitOptions | undefined {
  const [appDir, base, assets] = ['APP_DIR', 'PATHS_BASE', 'PATHS_ASSETS'].map(
    name => JSON.parse(define[`__SVELTEKIT_${name}__`] ?? 'null') as string | null,
  )
  if (!appDir) return undefined
  const paths = { base: base ?? '', assets: assets ?? '' }
  return { outDir: join(build.outDir, '../..'), appDir, paths }
}

function reactRouter(config: ResolvedConfig, keptIn: string): ViteFramework {
  const { outDir, assetsDir } = config.environments?.client.build ?? config.build
  return {
    output: {
      folder: resolve(config.root, outDir),
      url: config.base,
      assets: posix.join(assetsDir, '/'),
    },
    // Before version 8 the server's build has a plugin of its own, so a file carries the links.
    takeLinks(links) {
      const inReact = forAnyPage(links).map(({ crossorigin, ...link }) => ({
        ...link,
        crossOrigin: crossorigin,
      }))
      writeWhole(keptIn, JSON.stringify(inReact))
    },
    afterPrerendering(callback) {
      const context = (config as { __reactRouterPluginContext?: RouterContext })
        .__reactRouterPluginContext
      if (!context) return
      const { reactRouterConfig: own } = context
      // Its config is frozen.
      const buildEnd: BuildEnd = async (...args) => (await callback(), own.buildEnd?.(...args))
      context.reactRouterConfig = { ...own, buildEnd }
    },
    editServerModule(code, id) {
      const links = ROUTER_BUILD.test(id) ? readTextOrNothing(keptIn, MEGABYTE) : ''
      if (!links.startsWith('[{')) return undefined
      return `${code}
        const steadyfontRoot = routes.root.module
        routes.root.module = { ...steadyfontRoot,
          links: (...args) => [...(steadyfontRoot.links?.(...args) ?? []), ...${links}] }`
    },
  }
}

/** From 19, React hydrates a head that has more links than it renders. */
function hasTolerantReact(root: string): boolean {
  const manifest = findInPackages('react/package.json', root)
  return (
    Boolean(manifest) && Number.parseInt(JSON.parse(readFileSync(manifest!, 'utf8')).version) >= 19
  )
}

export function findFramework(config: ResolvedConfig, cache: string): ViteFramework | undefined {
  if (config.command !== 'build' || config.build.lib) return undefined
  const named = (
    name: string,
  ): { api?: { options?: KitOptions & { kit?: KitOptions } } } | undefined =>
    config.plugins.find(plugin => plugin.name === name)
  const kit = named('vite-plugin-sveltekit-setup')?.api?.options ?? kitOptionsIn(config)
  // Storybook keeps SvelteKit's options, and takes out the plugin that builds its pages.
  if (kit && named('vite-plugin-sveltekit-compile')) {
    return svelteKit('outDir' in kit ? kit : (kit as { kit: KitOptions }).kit, config.root)
  }
  if (!named('react-router') || !hasTolerantReact(config.root)) return undefined
  return reactRouter(config, join(cache, 'react-router-links.json'))
}
