import type { BuildProject } from '../../core/documents/project.ts'
import type { Options } from '../../options/types.ts'
import type { Head } from '../../scan/html/head.ts'
import type { FontMetrics } from './font-metrics.ts'
import { existsSync } from 'node:fs'
import { posix, resolve } from 'node:path'
import { CONSOLE } from '../../core/diagnostics/logger.ts'
import { hostOf } from '../../io/locate.ts'
import { checkOptions } from '../../options/check.ts'
import { headFor, linksAmong } from '../framework-head.ts'
import { createInstance } from '../instance.ts'
import { finishRenderedSite } from '../rendered-pages.ts'
import { vitePlugin } from '../vite/plugin.ts'
import { webpackPlugin } from '../webpack/plugin.ts'
import { withFontMetrics } from './font-metrics.ts'
import { withHostedLinks, writeServerPlugin } from './head.ts'

interface Folders {
  rootDir: string
  srcDir?: string
  dir?: { public?: string }
}

interface App {
  baseURL: string
  buildAssetsDir: string
  cdnURL?: string
  head: { link?: Record<string, unknown>[]; style?: object[]; script?: object[] }
}

interface Nitro {
  options: { plugins: string[]; output: { publicDir: string } }
}

export interface Nuxt {
  options: Folders & {
    _layers: { config: Folders }[]
    builder?: unknown
    dev: boolean
    buildDir: string
    steadyfont?: Options
    fontMetrics?: FontMetrics
    app: App
    vite: { plugins?: unknown[] }
  }
  hook: <Argument>(name: string, handler: (argument: Argument) => unknown) => void
}

function assetsUrlOf({ cdnURL, baseURL, buildAssetsDir }: App): string {
  if (!cdnURL) return posix.join(baseURL, buildAssetsDir, '/')
  return cdnURL.replace(/\/$/, '') + posix.join('/', buildAssetsDir, '/')
}

function addToWebpack(nuxt: Nuxt, options: Options, project: BuildProject): void {
  const instance = createInstance(options, { project, inform: CONSOLE.inform })
  for (const bundler of ['webpack', 'rspack'] as const) {
    nuxt.hook<{ plugins: unknown[] }[]>(`${bundler}:config`, configs => {
      for (const { plugins } of configs) plugins.push(webpackPlugin(instance))
    })
  }
}

async function addToVite(nuxt: Nuxt, options: Options, folders: BuildProject): Promise<void> {
  const { app, vite, dev } = nuxt.options
  const assetsUrl = assetsUrlOf(app)
  const headLinks = linksAmong(app.head.link ?? [])
  const inHead = { head: 'framework', headLinks, externalInHead: true } as const
  const project: BuildProject = { ...folders, ...inHead, assetsHost: hostOf(assetsUrl) }
  const { links, css, script } = await headFor(options, project, assetsUrl)
  app.head.link = [...links, ...(app.head.link ?? [])]
  if (css) app.head.style = [{ innerHTML: css }, ...(app.head.style ?? [])]
  if (script) {
    app.head.script = [...(app.head.script ?? []), { innerHTML: script, tagPosition: 'bodyOpen' }]
  }

  let routeLinks: Head['links'] = []
  const instance = createInstance(options, {
    project,
    assetsUrl,
    inform: CONSOLE.inform,
    publicFiles: new Map(),
    serverFiles: new Map(),
    preloadsLater: true,
    takeLinks: given => (routeLinks = given),
  })
  if (!dev) app.head.link = await withHostedLinks(app.head.link, instance, project)
  vite.plugins = [...(vite.plugins ?? []), vitePlugin(instance)]

  nuxt.hook<Nitro>('nitro:build:before', ({ options: { plugins } }) => {
    if (!dev) plugins.push(writeServerPlugin(routeLinks, assetsUrl, nuxt.options.buildDir))
  })
  nuxt.hook<Nitro>('nitro:build:public-assets', ({ options: { output } }) => {
    const assets = posix.join(app.buildAssetsDir, '/').replace(/^\//, '')
    const where = { folder: output.publicDir, url: assetsUrl.slice(0, -assets.length), assets }
    return finishRenderedSite(instance, project, { ...where, edits: 'preloads' }, CONSOLE)
  })
}

export async function setUpNuxt(inline: Options | undefined, nuxt: Nuxt): Promise<void> {
  const { rootDir, _layers, builder, steadyfont, fontMetrics } = nuxt.options
  const options = withFontMetrics(checkOptions({ ...steadyfont, ...inline }), fontMetrics)
  // Nuxt serves these itself, and leaves Vite's publicDir empty.
  const layers = [nuxt.options, ..._layers.map(layer => layer.config)]
  const publicFolders = [...new Set(layers.map(publicFolderOf))]
  const project = { root: resolve(rootDir), publicFolders }
  if (/webpack|rspack/.test(String(builder))) addToWebpack(nuxt, options, project)
  else await addToVite(nuxt, options, project)
}

/** Nuxt 4 keeps it in the root, and Nuxt 3 in `srcDir`. */
function publicFolderOf({ rootDir, srcDir = rootDir, dir }: Folders): string {
  const name = dir?.public ?? 'public'
  const folders = [resolve(rootDir, name), resolve(rootDir, srcDir, name)]
  return folders.find(existsSync) ?? folders[0]
}
