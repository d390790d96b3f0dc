// What one resolved config says about its site.
import type { ResolvedConfig } from 'vite'
import type { Document } from '../../core/documents/document.ts'
import type { BuildProject } from '../../core/documents/project.ts'
import type { Origin } from '../../io/locate.ts'
import type { Instance } from '../instance.ts'
import type { ViteFramework } from './frameworks.ts'
import { join, resolve } from 'node:path'
import { cacheFolder } from '../../io/cache.ts'
import { isFile } from '../../io/files.ts'
import { hostOf } from '../../io/locate.ts'
import { NAME } from '../instance.ts'
import { traceAssets } from './assets.ts'
import { findFramework } from './frameworks.ts'

export interface Setup extends Instance {
  config: ResolvedConfig
  project: BuildProject
  found?: ViteFramework
  originOf: (id: string) => Origin
  inform: (text: string) => void
  /** Under Vitest nothing is edited, so that tests and their snapshots see the code as it is. */
  isUnderTest: boolean
  /** The links that each of our empty stylesheets is for, by its ID. */
  linkStylesheets: Map<string, Pick<Document, 'links' | 'origin'>>
}

/** Whether the site's pages pass through Vite. */
function buildsPages(config: ResolvedConfig): boolean {
  const { appType, build, command, root, environments } = config
  if (build.lib || (command === 'serve' && appType === 'custom')) return false
  const client = environments?.client
  const input = client?.build.rollupOptions.input ?? build.rollupOptions.input ?? client?.input
  if (!input) return isFile(join(root, 'index.html'))
  const entries = typeof input === 'string' ? [input] : Object.values(input)
  return entries.some(file => file.endsWith('.html'))
}

export function hasAbsoluteBase({ base }: ResolvedConfig): boolean {
  return /^(?:\/|https?:)/.test(base)
}

/** What a framework that is told by its plugins would have said of itself. */
function withFramework(instance: Instance, found: ViteFramework | undefined): Instance {
  if (!found) return instance
  const own = { preloadsLater: true, takeLinks: found.takeLinks, serverFiles: new Map() }
  return { ...instance, framework: { ...own, ...instance.framework } }
}

export function setUp(config: ResolvedConfig, given: Instance): Setup {
  const found = findFramework(config, cacheFolder(config.root))
  const instance = withFramework(given, found)
  const { publicFolders: frameworkFolders } = instance.framework.project ?? {}
  const publicFolders = frameworkFolders ?? (config.publicDir ? [resolve(config.publicDir)] : [])
  const builds = [config, ...Object.values(config.environments ?? {})]
  const writesPages = buildsPages(config)
  const { preloadsLater } = instance.framework
  const isSiteBuild = config.command === 'build' && !config.build.lib
  const project: BuildProject = {
    root: resolve(config.root),
    publicFolders,
    editableFolders: publicFolders,
    outputFolders: builds.map(({ build }) => resolve(config.root, build.outDir)),
    head: writesPages ? 'build' : undefined,
    movesStylesheets: Boolean(config.build.assetsDir),
    showsWholeSite: true,
    preloadsLater: config.command === 'build' && preloadsLater,
    preloadsByHand: isSiteBuild && !writesPages && !preloadsLater && hasAbsoluteBase(config),
    hostsTemplates: Boolean(found?.isTemplate),
    isLibrary: Boolean(config.build.lib),
    optimizes: config.build.lib ? undefined : config.command === 'build',
    assetsHost: hostOf(instance.framework.assetsUrl ?? found?.output.url ?? config.base),
  }
  const isUnderTest = config.plugins.some(({ name }) => /^vitest(?::|$)/.test(name))
  const originOf = traceAssets(config, publicFolders)
  const inform = instance.framework.inform ?? (text => config.logger.info(`[${NAME}] ${text}`))
  const linkStylesheets = new Map()
  return { ...instance, config, project, found, originOf, inform, isUnderTest, linkStylesheets }
}

export function stylesheetDocument(setup: Setup, id: string, text: string): Document {
  const forLinks = setup.linkStylesheets.get(id.replace(/\?.*/, ''))
  return { id, kind: 'css', text, origin: setup.originOf(id), ...forLinks }
}
