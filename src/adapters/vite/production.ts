// Connects Vite's hooks in `vite build` to each environment: the browser's, and any server's.
import type { Document } from '../../core/documents/document.ts'
import type { Connection, HookContext } from './connection.ts'
import type { Environment } from './environment.ts'
import type { Chunk } from './modules.ts'
import type { Setup } from './setup.ts'
import { remember } from '../../common/collections.ts'
import { STYLESHEET } from '../../common/file-kinds.ts'
import { createEnvironment } from './environment.ts'
import { COLLECTS_CSS, NOT_COMPILED, STANDS_ALONE, vitePluginNamed, wrapHook } from './internals.ts'

type Transform = (this: HookContext, css: string, id: string) => unknown
type RenderChunk = (
  this: HookContext,
  code: string,
  chunk: unknown,
  output: unknown,
  meta: { chunks: Record<string, Chunk> },
) => Promise<unknown>

function watchStylesheets(setup: Setup, environmentOf: (of: HookContext) => Environment): void {
  const collector = vitePluginNamed(setup.config, COLLECTS_CSS)
  let collect: Transform

  wrapHook<Transform>(collector, 'transform', original => {
    collect = original
    return function (...args) {
      const [css, id] = args
      // Before version 6.3 the hook has no filter, and sees every module.
      const isCollected = STYLESHEET.test(id) && !NOT_COMPILED.test(id) && !STANDS_ALONE.test(id)
      if (isCollected) environmentOf(this).addStylesheet(id, css)
      return original.apply(this, args)
    }
  })

  wrapHook<RenderChunk>(collector, 'renderChunk', original => {
    return async function (...args) {
      const chunks = (): Chunk[] => Object.values(args[3].chunks)
      const resubmit = (css: string, id: string): unknown => collect.call(this, css, id)
      await environmentOf(this).editStylesheets(this, chunks, resubmit)
      return original.apply(this, args)
    }
  })
}

export function connectBuild(setup: Setup): Connection {
  const environments = new Map<string | undefined, Environment>()
  const environmentOf = (context: HookContext): Environment =>
    remember(environments, context.environment?.name, () => createEnvironment(setup, context))
  watchStylesheets(setup, environmentOf)

  return {
    setup,
    start: context => environmentOf(context).start(context),
    moduleCode: (context, id) => environmentOf(context).moduleCode(context, id),
    editScript: (context, id, code) => environmentOf(context).editScript(context, id, code),
    finish: (context, bundle) => environmentOf(context).finish(context, bundle),

    async editStylesheet(context, id, css) {
      return STANDS_ALONE.test(id) ? environmentOf(context).editAlone(context, id, css) : undefined
    },

    addScript(context, id, document) {
      const { modules } = environmentOf(context)
      if (document) modules.set(id, document)
      else modules.delete(id)
    },

    addPage(context, id, text) {
      const origin = setup.originOf(id)
      const page: Document = { id, kind: 'html', text, origin, withoutBlocks: true }
      environmentOf(context).modules.set(id, page)
    },
  }
}
