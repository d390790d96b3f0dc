import type { PluginBuild } from 'esbuild'
import type { UrlOf } from '../../delivery/render.ts'
import type { Fonts } from '../fonts.ts'
import { VIRTUAL_MODULE } from '../fonts.ts'

const FILES = 'steadyfont-asset'
const MODULES = 'steadyfont'

/** esbuild emits a file only when something refers to it. Gives the URL that does so. */
export function serveFonts(build: PluginBuild, fonts: Fonts): UrlOf {
  const published = new Map<string, Uint8Array>()
  const publish: UrlOf = ({ name, bytes }) => {
    published.set(name, bytes)
    return `${FILES}:${name}`
  }
  build.onResolve({ filter: new RegExp(`^${FILES}:`) }, ({ path }) => ({
    path: path.slice(FILES.length + 1),
    namespace: FILES,
  }))
  build.onLoad({ filter: /./, namespace: FILES }, ({ path }) => ({
    contents: published.get(path),
    loader: 'file',
  }))

  build.onResolve({ filter: VIRTUAL_MODULE }, ({ path }) => ({ path, namespace: MODULES }))
  build.onLoad({ filter: /./, namespace: MODULES }, async ({ path }) => {
    const { families, renderModule, renderServerModule } = await fonts.load()
    return {
      contents: path.endsWith('/server')
        ? renderServerModule(families)
        : renderModule(families, (font, variable) => `import ${variable} from "${publish(font)}"`),
    }
  })
  // A declared font that cannot be had fails the build even if no stylesheet uses it.
  if (fonts.isUsed)
    build.onEnd(async ({ errors }) => void (errors.length === 0 && (await fonts.load())))
  return publish
}
