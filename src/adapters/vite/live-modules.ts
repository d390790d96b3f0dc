// A dev server keeps a module that nothing imports any more. Its fonts must not count.
import type { ModuleNode, ViteDevServer } from 'vite'
import { remember } from '../../common/collections.ts'

/** Gives a function from some IDs to those of them that the site still uses. */
export function liveModuleFinder(): (ids: string[], server: ViteDevServer) => Set<string> {
  // An entry point has no importers either, but it never had any.
  const onceImported = new Set<string>()

  return (ids, { moduleGraph }) => {
    const imports = new Map<string, string[]>()
    const live = new Set<string>()
    const upwards = new Map<string, ModuleNode | undefined>(
      ids.map(id => [id, moduleGraph.getModuleById(id)]),
    )
    for (const [id, module] of upwards) {
      const importers = [...(module?.importers ?? [])]
      if (importers.length > 0) onceImported.add(id)
      else if (!onceImported.has(id)) live.add(id)
      for (const importer of importers) {
        const key = importer.id ?? importer.url
        if (!upwards.has(key)) upwards.set(key, importer)
        remember(imports, key, () => []).push(id)
      }
    }
    for (const id of live) for (const imported of imports.get(id) ?? []) live.add(imported)
    return new Set(ids.filter(id => live.has(id)))
  }
}
