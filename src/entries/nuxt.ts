import type { Nuxt } from '../adapters/nuxt/module.ts'
import type { Options } from '../options/types.ts'
import { setUpNuxt } from '../adapters/nuxt/module.ts'

export type { Options }

function steadyfont(options: Options | undefined, nuxt: unknown): Promise<void> {
  return setUpNuxt(options, nuxt as Nuxt)
}

async function getMeta(): Promise<{ name: string; configKey: string }> {
  return { name: 'steadyfont', configKey: 'steadyfont' }
}

export default Object.assign(steadyfont, { getMeta })
