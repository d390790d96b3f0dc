// What one resolved config says about its site.
import type { ResolvedConfig } from 'vite'
import type { BuildFacts } from '../../build/index.ts'
import type { Origin } from '../../io/locate.ts'
import type { Host } from '../host.ts'
import { join, resolve } from 'node:path'
import { isFile } from '../../io/files.ts'
import { traceAssets } from './assets.ts'

export interface Setup extends Host {
  config: ResolvedConfig
  facts: BuildFacts
  originOf: (id: string) => Origin
}

/** Whether the site's pages pass through Vite. */
function buildsPages({ appType, build, command, root }: ResolvedConfig): boolean {
  if (build.lib || (command === 'serve' && appType === 'custom')) return false
  const { input } = build.rollupOptions
  if (!input) return isFile(join(root, 'index.html'))
  const entries = typeof input === 'string' ? [input] : Object.values(input)
  return entries.some(file => file.endsWith('.html'))
}

export function setUp(config: ResolvedConfig, host: Host): Setup {
  const { publicFolders: frameworkFolders } = host.framework.facts ?? {}
  const publicFolders = frameworkFolders ?? (config.publicDir ? [resolve(config.publicDir)] : [])
  const facts: BuildFacts = {
    root: resolve(config.root),
    publicFolders,
    editableFolders: publicFolders,
    outputFolders: [resolve(config.root, config.build.outDir)],
    head: buildsPages(config) ? 'build' : undefined,
    isLibrary: Boolean(config.build.lib),
  }
  return { ...host, config, facts, originOf: traceAssets(config, publicFolders) }
}
