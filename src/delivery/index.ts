import type { Insertion } from '../common/insertions.ts'
import type { FontDeclaration } from '../options/font-types.ts'
import type { Pipeline } from '../pipeline/index.ts'
import type { Outcome } from '../pipeline/stylesheet-pass.ts'
import type { UrlOf } from './render.ts'
import type { ServedFamily } from './serve-family.ts'
import { groupBy, remember } from '../common/collections.ts'
import { describeSite, joinSites } from '../css/site.ts'
import { editStacks } from '../css/stack-edits.ts'
import { parseStylesheet } from '../css/stylesheet.ts'
import { familyKey } from '../common/faces.ts'
import { externalFontsOf, joinOutcomes, UNCHANGED } from '../pipeline/stylesheet-pass.ts'
import { printable, warningAt } from '../common/warning.ts'
import { Problem } from '../common/problem.ts'
import { openCache } from '../sources/cache.ts'
import { candidatesFor, importsFontsource } from './auto-fonts.ts'
import { NotOffered } from './provider-session.ts'
import { renderCss } from './render.ts'
import { servedName, serveFamily } from './serve-family.ts'

export {
  filesOf,
  renderCss,
  renderHead,
  renderLinks,
  renderModule,
  renderServerModule,
} from './render.ts'
export { FILE_SCHEME } from './serve-family.ts'
export { writeWhole } from '../sources/write.ts'

export interface Delivery {
  /** The families of the `fonts` option. Rejects if one cannot be had. */
  declared: () => Promise<ServedFamily[]>
  /** The rules for the families that a stylesheet uses. `inHead` says that the declared ones are in the page already. */
  addTo: (css: string, file: string, inHead: boolean, urlOf: UrlOf) => Promise<Outcome>
}

export function undeliverable(family: string, error: unknown): unknown {
  return error instanceof Problem
    ? new Error(
        printable(`[steadyfont] Cannot deliver "${family}": ${error.message}. ${error.remedy}`),
      )
    : error
}

export function createDelivery(pipeline: Pipeline, timeoutMs?: number): Delivery {
  const {
    options,
    project: { root },
  } = pipeline
  const cache = openCache(root)
  const serve = (entries: FontDeclaration[]): Promise<ServedFamily> =>
    serveFamily(entries, pipeline, { root, cache, timeoutMs, files: new Set() })
  const entries = groupBy(options.fonts ?? [], font => familyKey(servedName(font)))
  const known = [
    ...entries.keys(),
    ...externalFontsOf(options).map(({ family }) => familyKey(family)),
  ]
  const found = new Map<string, Promise<ServedFamily | 'declared' | undefined>>()
  let declared: Promise<ServedFamily[]> | undefined

  async function find(family: string): Promise<ServedFamily | 'declared' | undefined> {
    if (importsFontsource(family, pipeline.scan().sources)) return 'declared'
    for (const candidate of candidatesFor(
      family,
      typeof options.autoFonts === 'object' ? options.autoFonts : {},
      root,
    )) {
      try {
        return await serve([candidate])
      } catch (error) {
        if (!(error instanceof NotOffered)) throw undeliverable(family, error)
      }
    }
  }

  const delivery: Delivery = {
    declared: () =>
      (declared ??= Promise.all(
        [...entries.values()].map(same =>
          serve(same).catch(error => Promise.reject(undeliverable(same[0].family, error))),
        ),
      )),

    async addTo(css, file, inHead, urlOf) {
      const sheet = parseStylesheet(css)
      const own = describeSite([sheet]).families
      const used = new Map<string, string>()
      const site = joinSites(
        pipeline.scan().site,
        describeSite([sheet], (options.fonts ?? []).map(servedName)),
      )
      editStacks(sheet, {
        site,
        partial: true,
        overrideName: family => void used.set(familyKey(family), family),
      })

      const mentions = (variable: string): boolean => new RegExp(`${variable}(?![\\w-])`).test(css)
      const families = inHead
        ? []
        : (await delivery.declared()).filter(
            ({ name, variables }) =>
              !own.has(familyKey(name)) && (used.has(familyKey(name)) || variables.some(mentions)),
          )
      const missing: Outcome = { ...UNCHANGED, warnings: [] }
      for (const [key, family] of options.autoFonts ? used : []) {
        if (own.has(key) || known.includes(key) || pipeline.scan().declared.has(key)) continue
        const served = await remember(found, key, () => find(family))
        if (typeof served === 'object') families.push(served)
        // Further down a stack, an unknown name is probably a font that some visitors have installed.
        const leading = served
          ? undefined
          : sheet.declarations.find(
              declaration => familyKey(sheet.stackOf(declaration)?.entries[0]?.name ?? '') === key,
            )
        const message = `\`autoFonts\` did not find "${family}" in the font folders, the installed packages or the providers. Add its files, or list it in \`fonts\` or \`external\`.`
        if (leading)
          missing.warnings.push(warningAt(printable(message), family, file, css, leading.start))
      }

      const text = `${sheet.preambleEnd > css.length ? ';' : ''}\n${renderCss(families, urlOf, /\.module\.\w+$/.test(file))}\n`
      const insertions: Insertion[] =
        families.length > 0 ? [{ at: Math.min(sheet.preambleEnd, css.length), text }] : []
      return joinOutcomes([{ ...missing, insertions }, ...families.map(family => family.outcome)])
    },
  }
  return delivery
}
