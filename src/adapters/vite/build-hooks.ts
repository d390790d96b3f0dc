// Connects a build's environments to Vite's hooks.
import type { Plugin } from 'vite'
import type { Environment, HookContext } from './environment.ts'
import type { ChunkFacts } from './modules.ts'
import type { Setup } from './setup.ts'
import { isOwnScript, markerEdits, readOwnScript } from '../../build/scripts.ts'
import { remember } from '../../common/collections.ts'
import { STYLESHEET } from '../../common/file-kinds.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'
import { isRemote } from '../../io/locate.ts'
import { editedModule, fileOf } from '../module-edit.ts'
import { createEnvironment } from './environment.ts'
import {
  addAfterCompilers,
  COLLECTS_CSS,
  IN_SCRIPT,
  inlinedCssOf,
  NOT_COMPILED,
  vitePluginNamed,
  wrapHook,
} from './internals.ts'

type Transform = (
  this: HookContext,
  css: string,
  id: string,
) => Promise<{ code: string } | undefined>
type RenderChunk = (
  this: HookContext,
  code: string,
  chunk: unknown,
  output: unknown,
  meta: { chunks: Record<string, ChunkFacts> },
) => Promise<unknown>

export type EnvironmentOf = (context: HookContext) => Environment

const IS_COMMONJS = /\b(?:module\.exports|exports\.\w+)\s*=/

function watchStylesheets({ config }: Setup, environmentOf: EnvironmentOf): void {
  const collector = vitePluginNamed(config, COLLECTS_CSS)
  let collect: Transform

  wrapHook<Transform>(collector, 'transform', original => {
    collect = original
    return async function (...args) {
      const [css, id] = args
      const result = await original.apply(this, args)
      // Before version 6.3 the hook has no filter, and sees every module.
      if (!STYLESHEET.test(id) || NOT_COMPILED.test(id)) return result
      const environment = environmentOf(this)
      if (!IN_SCRIPT.test(id)) {
        environment.addStylesheet(id, css)
        return result
      }
      const inlined = inlinedCssOf(result?.code ?? '')
      if (inlined === undefined || !mayConcernFonts(inlined)) return result
      const marked = environment.modules.addInlined(id, inlined)
      return { ...result, code: `export default ${JSON.stringify(marked)}` }
    }
  })

  wrapHook<RenderChunk>(collector, 'renderChunk', original => {
    return async function (...args) {
      const chunks = (): ChunkFacts[] => Object.values(args[3].chunks)
      const resubmit = (css: string, id: string): unknown => collect.call(this, css, id)
      await environmentOf(this).editStylesheets(this, chunks, resubmit)
      return original.apply(this, args)
    }
  })
}

function scriptsPlugin({ config, options }: Setup, environmentOf: EnvironmentOf): Plugin {
  const withMaps = options.sourcemap ?? config.build.sourcemap
  return {
    name: 'steadyfont:scripts',

    transform: {
      filter: { id: { exclude: [/[\\/]node_modules[\\/]/, STYLESHEET] } },
      async handler(code, id) {
        if (!isOwnScript(id)) return undefined
        const { modules } = environmentOf(this)
        const script = await readOwnScript(code, fileOf(id), options)
        modules.addScript(id, script?.summary)
        if (!script) return undefined

        const edits = markerEdits(script.names)
        const links = script.summary.links.filter(({ url }) => isRemote(url))
        // The faces then load with the module that has the link, and on no other page.
        if (links.length > 0 && !IS_COMMONJS.test(code)) {
          const stylesheet = modules.stylesheetFor(links, fileOf(id))
          edits.push({ at: code.length, text: `\n;import ${JSON.stringify(stylesheet)};` })
        }
        return editedModule(code, edits, id, withMaps)
      },
    },

    async renderChunk(code, { fileName }) {
      const edits = await environmentOf(this).build.replaceMarkers(code)
      return editedModule(code, edits, fileName, withMaps)
    },
  }
}

export function connectBuild(setup: Setup): EnvironmentOf {
  const environments = new Map<string | undefined, Environment>()
  const environmentOf: EnvironmentOf = context =>
    remember(environments, context.environment?.name, () => createEnvironment(setup, context))
  watchStylesheets(setup, environmentOf)
  addAfterCompilers(setup.config, scriptsPlugin(setup, environmentOf))
  return environmentOf
}
