import type { Publish } from '../../io/assets.ts'
import type { Session } from './session.ts'
import { join } from 'node:path'
import { moduleCode, VIRTUAL_MODULE } from '../../core/drivers/head.ts'
import { cacheFolder, digest } from '../../io/cache.ts'
import { writeWhole } from '../../io/write.ts'
import { NAME } from '../instance.ts'
import { urlExpression, urlInPage } from './urls.ts'

/** Each is written to a file named for its content, which webpack, Rspack and their caches take. */
export function serveVirtualModules({ compiler, build, isServer }: Session): void {
  const urlOf: Publish = (asset, inOwnStylesheet) =>
    inOwnStylesheet ? `./${asset.name}` : urlInPage(asset, compiler)

  compiler.hooks.normalModuleFactory.tap(NAME, factory => {
    factory.hooks.beforeResolve.tapPromise(NAME, async request => {
      if (!VIRTUAL_MODULE.test(request.request)) return
      const code = await moduleCode(build, request.request, urlOf, (asset, variable) => {
        return `const ${variable} = ${urlExpression(asset, compiler, isServer)}`
      })
      request.request = join(cacheFolder(build.project.root), `${digest(code).slice(0, 16)}.mjs`)
      writeWhole(request.request, code)
    })
  })
}
