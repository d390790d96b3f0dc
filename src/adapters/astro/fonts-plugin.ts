// Astro keeps the rules of its own fonts as strings in one module. An edit there reaches every
// page: in dev, prerendered or rendered on demand.
import type { Plugin, ViteDevServer } from 'vite'
import type { Origin } from '../../io/locate.ts'
import type { OwnFonts } from './own-fonts.ts'
import { posix } from 'node:path'
import { pathOfUrl } from '../../io/locate.ts'
import { hashesOf } from '../../scan/html/hashes.ts'
import { NAME } from '../instance.ts'
import { fitRules } from './own-fonts.ts'

type DevHandler = (request: object, response: object, next: () => void) => unknown

const FONTS_MODULE = /^\0virtual:astro:assets\/fonts\/internal$/
const RULES_STRING = /(?<="css":)"(?:[^"\\]|\\.)*"/g
// A bundler may change the quotes.
const PLACE_FOR_RULES = /(["'`])steadyfont:astro-rules:(\d+)\1/g
// It stands in middleware.ts.
const PLACE_FOR_HASHES = /(["'`])steadyfont:astro-hashes\1/g

/** Asks the handler by which the dev server sends them, which downloads each at first use. */
function locateInDev({ middlewares }: ViteDevServer): Origin['locate'] {
  return url => {
    const { dir, base: name } = posix.parse(pathOfUrl(url))
    const layer = middlewares.stack.find(({ route }) => route && dir.endsWith(route))
    return new Promise(resolve => {
      const end = (bytes?: Uint8Array): void => resolve(bytes && { name, bytes })
      if (!layer) return end()
      ;(layer.handle as DevHandler)({ url: `/${name}` }, { setHeader() {}, end }, () => end())
    })
  }
}

export function ownFontsPlugin(fonts: OwnFonts): Plugin {
  let server: ViteDevServer | undefined

  async function editInDev(code: string): Promise<string> {
    fonts.fitted ??= fitRules(fonts, { locate: locateInDev(server!) })
    const texts = [...(await fonts.fitted)]
    return code.replace(RULES_STRING, () => JSON.stringify(texts.shift()))
  }

  return {
    name: `${NAME}:astro-fonts`,
    configureServer: started => void (server = started),

    async transform(code, id, how) {
      const found = how?.ssr && FONTS_MODULE.test(id) ? code.match(RULES_STRING) : null
      if (!found) return undefined
      fonts.rules = found.map(string => JSON.parse(string) as string)
      if (this.environment.config.command === 'serve') {
        return server && { code: await editInDev(code), map: null }
      }
      // A build writes the font files only once it has read every module.
      let count = 0
      const places = code.replace(RULES_STRING, () => `"steadyfont:astro-rules:${count++}"`)
      return { code: places, map: null }
    },

    async renderChunk(code) {
      const { rules } = fonts
      if (rules.length === 0 || !code.includes('steadyfont:astro-')) return undefined
      const texts = await (fonts.fitted ??= fitRules(fonts))
      const hashes = texts.filter(text => !rules.includes(text)).map(text => hashesOf(text)[0])
      const filled = code
        .replace(PLACE_FOR_RULES, (_, __, index: string) => JSON.stringify(texts[Number(index)]))
        .replace(PLACE_FOR_HASHES, () => JSON.stringify(hashes.join(' ')))
      return { code: filled, map: null }
    },
  }
}
