import type { Publish } from '../../io/assets.ts'
import type { Session } from './session.ts'
import { join } from 'node:path'
import { VIRTUAL_MODULE } from '../../build/declared-fonts.ts'
import { cacheFolder, digest } from '../../io/cache.ts'
import { writeWhole } from '../../io/write.ts'
import { NAME } from '../host.ts'
import { urlExpression, urlInPage } from './urls.ts'

/** Each is written to a file named for its content, which webpack, Rspack and their caches take. */
export function serveVirtualModules({ compiler, build }: Session): void {
  const isServer = Boolean(build.facts.side?.isServer)
  const urlOf: Publish = (asset, inOwnStylesheet) =>
    inOwnStylesheet ? `./${asset.name}` : urlInPage(asset, compiler)

  compiler.hooks.normalModuleFactory.tap(NAME, factory => {
    factory.hooks.beforeResolve.tapPromise(NAME, async request => {
      if (!VIRTUAL_MODULE.test(request.request)) return
      const code = await build.moduleCode(request.request, urlOf, (asset, variable) => {
        return `const ${variable} = ${urlExpression(asset, compiler, isServer)}`
      })
      request.request = join(cacheFolder(build.facts.root), `${digest(code).slice(0, 16)}.mjs`)
      writeWhole(request.request, code)
    })
  })
}

/** A dev server reloads only when the build's hash changes, which leaves out a page's head. */
export function hashDeclaredFonts({ compiler, build }: Session): void {
  compiler.hooks.finishMake.tapPromise(NAME, async compilation => {
    if (!compiler.watchMode || compilation.compiler.isChild()) return
    // A font that cannot be had is reported when the files are emitted.
    const rules = await build
      .fonts()
      .css(({ name }) => name)
      .catch(() => '')
    compilation.hooks.chunkHash.tap(NAME, (_, hash) => void hash.update(Buffer.from(rules)))
  })
}
