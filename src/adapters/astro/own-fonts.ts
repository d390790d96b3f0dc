// Fits the fonts in Astro's own `fonts`. Astro keeps their rules as strings in one module, and
// writes them into each page that it renders, so an edit there reaches every kind of page.
import type { Plugin, ViteDevServer } from 'vite'
import type { Logger } from '../../core/diagnostics/logger.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { Publish } from '../../io/assets.ts'
import type { Origin } from '../../io/locate.ts'
import { posix } from 'node:path'
import { applyEdits } from '../../common/edits.ts'
import { CONSOLE } from '../../core/diagnostics/logger.ts'
import { fitFile } from '../../core/drivers/one-file.ts'
import { isFile } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { hashesOf } from '../../scan/html/hashes.ts'
import { NAME } from '../instance.ts'

export interface OwnFonts {
  build: Build
  publish: Publish
  /** What a message names as their place. */
  configFile: string
  /** Where a build may have written the font file of this name. */
  pathsOf: (name: string) => string[]
}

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

function locateInOutput({ pathsOf }: OwnFonts): Origin['locate'] {
  return url => {
    const file = pathsOf(posix.basename(pathOfUrl(url))).find(isFile)
    return file ? { file } : undefined
  }
}

async function fitRules(
  all: string[],
  { build, publish, configFile }: OwnFonts,
  locate: Origin['locate'],
  logger?: Logger,
): Promise<string[]> {
  const origin = { file: configFile, locate }
  const fitted: string[] = []
  for (const [index, text] of all.entries()) {
    const document = { id: `astro-font-${index}`, text, origin, standsAlone: true, isInPages: true }
    const { edits } = await fitFile(build, { ...document, kind: 'css' }, { publish, logger })
    fitted.push(applyEdits(text, edits))
  }
  return fitted
}

export function ownFontsPlugin(ownFonts: OwnFonts): Plugin {
  let server: ViteDevServer | undefined
  let rules: string[] = []
  let fitted: Promise<string[]> | undefined

  async function editInDev(code: string): Promise<string> {
    const logger = { ...CONSOLE, fail: CONSOLE.warn }
    fitted ??= fitRules(rules, ownFonts, locateInDev(server!), logger)
    const texts = [...(await fitted)]
    return code.replace(RULES_STRING, () => JSON.stringify(texts.shift()))
  }

  return {
    name: `${NAME}:astro-fonts`,
    configureServer: started => void (server = started),

    async transform(code, id, how) {
      const found = how?.ssr && FONTS_MODULE.test(id) ? code.match(RULES_STRING) : null
      if (!found) return undefined
      rules = found.map(string => JSON.parse(string) as string)
      if (this.environment.config.command === 'serve') {
        return server && { code: await editInDev(code), map: null }
      }
      // A build writes the font files only once it has read every module.
      let count = 0
      const places = code.replace(RULES_STRING, () => `"steadyfont:astro-rules:${count++}"`)
      return { code: places, map: null }
    },

    async renderChunk(code) {
      if (rules.length === 0 || !code.includes('steadyfont:astro-')) return undefined
      const texts = await (fitted ??= fitRules(rules, ownFonts, locateInOutput(ownFonts)))
      const hashes = texts.filter(text => !rules.includes(text)).map(text => hashesOf(text)[0])
      const filled = code
        .replace(PLACE_FOR_RULES, (_, __, index: string) => JSON.stringify(texts[Number(index)]))
        .replace(PLACE_FOR_HASHES, () => JSON.stringify(hashes.join(' ')))
      return { code: filled, map: null }
    },
  }
}
