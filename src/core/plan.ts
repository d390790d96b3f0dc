// From a site to the insertions for one of its documents. It reads nothing and keeps nothing.
import type { Insertion } from '../common/insertions.ts'
import type { Options } from '../options/types.ts'
import type { Document } from './document.ts'
import type { PlacedFamily } from './place-rules.ts'
import type { Place } from './places.ts'
import type { Site } from './site.ts'
import { groupBy } from '../common/collections.ts'
import { CSS_MODULE } from '../common/file-kinds.ts'
import { printStandIns } from '../families/fit-declared.ts'
import { stylesheetAsset } from '../io/assets.ts'
import { printHead } from '../scan/html/head.ts'
import { renderCss } from '../self-host/render.ts'
import { linkedStackEdits } from './linked-stacks.ts'
import { withPageEdits } from './page-edits.ts'
import { editStacks } from './stack-edits.ts'
import { preloadEdits } from './stand-ins.ts'

interface Rules {
  place: Place
  /** Each rule begins with a line break. */
  css: string
}

function selfHostedRules({ hosted }: Site, document: Document): Rules[] {
  const { id, publish, origin, isUncompiled } = document
  if (!publish) return []
  const inModule = Boolean(isUncompiled) && CSS_MODULE.test(origin.file)
  return hosted.families.flatMap(({ served, places }) =>
    places
      .filter(place => place.document.id === id)
      .map(place => {
        const css = renderCss([served], asset => publish(asset, Boolean(place.nonces)), inModule)
        return { place, css: `\n${css}` }
      }),
  )
}

function overrideRules(family: PlacedFamily, { id, publish }: Document, options: Options): Rules[] {
  const here = family.places.filter(place => place.document.id === id)
  return here.flatMap(place => {
    const inOwnStylesheet = Boolean(place.nonces) && !options.inlineRules
    const standIns =
      publish && printStandIns(family, file => publish(file, inOwnStylesheet), options)
    const css = family.rules + (standIns ?? '')
    return css ? [{ place, css }] : []
  })
}

/** A file of its own passes a strict content security policy, and is cached between pages. */
function elementFor({ css, place }: Rules, document: Document, options: Options): string {
  if (options.inlineRules || !document.publish) return printHead({ links: [], css }, place.nonces)
  const asset = stylesheetAsset(css)
  const link = { rel: 'stylesheet', href: document.publish(asset) }
  if (document.text.includes(asset.name)) return ''
  return printHead({ links: [link], css: '' }, place.nonces)
}

function insertRules(all: Rules[], document: Document, options: Options): Insertion[] {
  return [...groupBy(all, ({ place }) => place.at).values()].flatMap(together => {
    const { place } = together[0]
    // Two imports may ask for the same faces.
    const joined = [...new Set(together.map(({ css }) => css))].join('')
    const css = document.text.includes('\r\n') ? joined.replaceAll('\n', '\r\n') : joined
    const semicolon = place.needsSemicolon ? ';' : ''
    const text = place.nonces ? elementFor({ css, place }, document, options) : semicolon + css
    return text ? [{ at: place.at, text }] : []
  })
}

/** The files that the insertions refer to go through the document's `publish`. */
export function plan(site: Site, document: Document): Insertion[] {
  const own = site.byDocument.get(document.id)
  if (!own || own.scanned.document.readOnly) return []

  const overrides = own.families.flatMap(family => overrideRules(family, document, site.options))
  const rules = [...selfHostedRules(site, document), ...overrides]
  const insertions = [
    ...preloadEdits(site, document),
    ...linkedStackEdits(site, document),
    ...insertRules(rules, document, site.options),
    ...editStacks(own.uses, site).insertions,
  ]
  const { page } = own.scanned
  return page ? withPageEdits(insertions, site, document, page) : insertions
}
