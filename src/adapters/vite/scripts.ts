// Scripts are read as their authors wrote them, and components once they are compiled to scripts.
import type { Plugin } from 'vite'
import type { Edit } from '../../common/edits.ts'
import type { Document } from '../../core/documents/document.ts'
import type { Connection, HookContext } from './connection.ts'
import type { Setup } from './setup.ts'
import { COMPONENT, STYLESHEET } from '../../common/file-kinds.ts'
import { isOwnScript } from '../../core/documents/scripts.ts'
import { digest } from '../../io/cache.ts'
import { isRemote } from '../../io/locate.ts'
import { NAME } from '../instance.ts'
import { editedModule } from '../module-edit.ts'

export const LINKS_STYLESHEET: RegExp = /^\/@steadyfont\/links-[\da-f]+\.css(?:$|\?)/

const IS_COMMONJS = /\b(?:module\.exports|exports\.\w+)\s*=/

/**
 * Imports an empty stylesheet for the faces of a script's links. They then load with the module
 * that has the link, and on no other page.
 */
function importForLinks(code: string, { links = [], origin }: Document, setup: Setup): Edit[] {
  const remote = links.filter(({ url }) => isRemote(url))
  if (remote.length === 0 || setup.project.isLibrary || IS_COMMONJS.test(code)) return []
  const written = remote.map(({ url, conditions }) => [url, conditions])
  const id = `/@steadyfont/links-${digest(JSON.stringify(written)).slice(0, 10)}.css`
  setup.linkStylesheets.set(id, { links: remote, origin })
  return [{ at: code.length, text: `\n;import ${JSON.stringify(id)};` }]
}

export function scriptPlugins(connectionOf: (context: HookContext) => Connection): Plugin[] {
  function pluginFor(kind: 'scripts' | 'components'): Plugin {
    const isForComponents = kind === 'components'
    const exclude = [/[\\/]node_modules[\\/]/, STYLESHEET]
    return {
      name: `${NAME}:${kind}`,
      enforce: isForComponents ? 'post' : 'pre',
      transform: {
        order: isForComponents ? undefined : 'pre',
        filter: { id: isForComponents ? { include: COMPONENT, exclude } : { exclude } },
        async handler(code, id, how) {
          if (!isOwnScript(id) || COMPONENT.test(id) !== isForComponents) return undefined
          const { setup, addScript, editScript } = connectionOf(this)
          const { options, config, isUnderTest } = setup
          const script = isUnderTest ? undefined : await editScript(this, id, code)
          addScript(this, id, script?.document)
          if (!script) return undefined
          // A server's stylesheets reach no visitor. The browser's build finds its links a place.
          const shipsStyles = !how?.ssr || setup.framework.serverWritesStyles
          const imports = shipsStyles ? importForLinks(code, script.document, setup) : []
          const edits = [...script.edits, ...imports]
          const isMapped = config.command === 'serve' || config.build.sourcemap
          return editedModule(code, edits, id, options.sourcemap ?? isMapped)
        },
      },
    }
  }
  return [pluginFor('scripts'), pluginFor('components')]
}
