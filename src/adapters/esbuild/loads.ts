// esbuild takes the first answer to a load and has no later hook. So the answers of the plugins
// after ours are edited on their way back, and plain files are loaded only after all of those.
import type { OnLoadArgs, OnLoadResult, PluginBuild } from 'esbuild'
import { readFile } from 'node:fs/promises'
import { NAME } from '../instance.ts'

export type EditLoaded = (loaded: OnLoadResult, args: OnLoadArgs) => Promise<OnLoadResult>

function withEditedAnswers(esbuild: PluginBuild, edit: EditLoaded): PluginBuild {
  const onLoad: PluginBuild['onLoad'] = (filter, load) =>
    esbuild.onLoad(filter, async args => {
      const loaded = await load(args)
      const isCss = loaded?.contents !== undefined && loaded.loader?.endsWith('css')
      return isCss ? edit(loaded, args) : loaded
    })
  return { ...esbuild, onLoad }
}

function loadPlainFiles(esbuild: PluginBuild, edit: EditLoaded): void {
  esbuild.onLoad({ filter: /\.css$/, namespace: 'file' }, async args => {
    const extension = args.path.endsWith('.module.css') ? '.module.css' : '.css'
    const loader = esbuild.initialOptions.loader?.[extension] ?? 'css'
    if (!loader.endsWith('css')) return undefined
    return edit({ contents: await readFile(args.path), loader: 'default' }, args)
  })
}

export function editStylesheetLoads(esbuild: PluginBuild, edit: EditLoaded): void {
  const plugins = esbuild.initialOptions.plugins ?? []
  const later = plugins.slice(plugins.findIndex(({ name }) => name === NAME) + 1)
  if (later.length === 0) loadPlainFiles(esbuild, edit)
  for (const plugin of later) {
    const { setup } = plugin
    plugin.setup = async theirs => {
      // Put back at once, since the same plugin may serve other builds.
      plugin.setup = setup
      await plugin.setup(withEditedAnswers(theirs, edit))
      if (plugin === later.at(-1)) loadPlainFiles(esbuild, edit)
    }
  }
}
