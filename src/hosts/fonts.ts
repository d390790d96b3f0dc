import type { Delivery } from '../delivery/index.ts'
import type { UrlOf } from '../delivery/render.ts'
import type { ServedFamily } from '../delivery/serve-family.ts'
import type { Pipeline } from '../pipeline/index.ts'
import type { Outcome } from '../pipeline/stylesheet-pass.ts'
import { joinOutcomes } from '../pipeline/stylesheet-pass.ts'

type Tools = typeof import('../delivery/index.ts')

/** A host's door to the `fonts` and `autoFonts` options. Without them, nothing behind it is loaded. */
export interface Fonts {
  isUsed: boolean
  load: () => Promise<Tools & { families: ServedFamily[]; outcome: Outcome }>
  /** Adds the rules that a stylesheet needs to what the core did with it. */
  addTo: (
    outcome: Outcome,
    css: string,
    file: string,
    inHead: boolean,
    urlOf: UrlOf,
  ) => Promise<Outcome>
  /** The code of one of the virtual modules. */
  moduleCode: (id: string, urlOf: UrlOf) => Promise<string>
  forget: () => void
}

export const VIRTUAL_MODULE: RegExp = /^virtual:steadyfont(?:\/server)?$/

export function createFonts(pipeline: Pipeline): Fonts {
  const { fonts = [], autoFonts } = pipeline.options
  let delivery: Delivery | undefined
  const open = async (): Promise<[Tools, Delivery]> => {
    const tools = await import('../delivery/index.ts')
    return [tools, (delivery ??= tools.createDelivery(pipeline))]
  }

  const door: Fonts = {
    isUsed: fonts.length > 0 || Boolean(autoFonts),
    async load() {
      const [tools, { declared }] = await open()
      const families = await declared()
      return { ...tools, families, outcome: joinOutcomes(families.map(family => family.outcome)) }
    },
    async addTo(outcome, css, file, inHead, urlOf) {
      // A warning about no family is about a stylesheet that could not be read.
      if (
        !door.isUsed ||
        (inHead && !autoFonts) ||
        outcome.warnings.some(warning => !warning.family)
      )
        return outcome
      const [, { addTo }] = await open()
      return joinOutcomes([outcome, await addTo(css, file, inHead, urlOf)])
    },
    async moduleCode(id, urlOf) {
      if (!door.isUsed && !id.endsWith('/server'))
        return 'export const links = [], css = "", head = "", families = {}'
      const { families, renderModule, renderServerModule } = await door.load()
      return id.endsWith('/server')
        ? renderServerModule(families)
        : renderModule(
            families,
            (asset, variable) => `const ${variable} = ${JSON.stringify(urlOf(asset))}`,
          )
    },
    forget: () => (delivery = undefined),
  }
  return door
}
