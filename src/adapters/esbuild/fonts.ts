import type { PluginBuild } from 'esbuild'
import type { Build } from '../../core/drivers/build.ts'
import type { Publish } from '../../io/assets.ts'
import { moduleCode, VIRTUAL_MODULE } from '../../core/drivers/head.ts'

const FILES = 'steadyfont-asset'
const MODULES = 'steadyfont'

/** esbuild emits a file only when something refers to it. Gives the way to do so. */
export function serveFonts(esbuild: PluginBuild, build: Build): Publish {
  const published = new Map<string, Uint8Array>()
  const publish: Publish = ({ name, bytes }) => {
    published.set(name, bytes)
    return `${FILES}:${name}`
  }

  esbuild.onResolve({ filter: new RegExp(`^${FILES}:`) }, ({ path }) => {
    return { path: path.slice(FILES.length + 1), namespace: FILES }
  })
  esbuild.onLoad({ filter: /./, namespace: FILES }, ({ path }) => {
    return { contents: published.get(path), loader: 'file' }
  })

  esbuild.onResolve({ filter: VIRTUAL_MODULE }, ({ path }) => ({ path, namespace: MODULES }))
  esbuild.onLoad({ filter: /./, namespace: MODULES }, async ({ path }) => {
    const contents = await moduleCode(build, path, publish, (asset, variable) => {
      return `import ${variable} from "${publish(asset)}"`
    })
    return { contents }
  })
  return publish
}
