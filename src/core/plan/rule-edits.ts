// Adds the override faces, and the rules of self-hosted fonts, at the places that they were given.
import type { Edit } from '../../common/edits.ts'
import type { Options } from '../../options/types.ts'
import type { UrlOf } from '../../self-host/render.ts'
import type { Document } from '../documents/document.ts'
import type { Place } from '../site/places.ts'
import type { DocumentInSite, Site } from '../site/site.ts'
import { groupBy } from '../../common/collections.ts'
import { CSS_MODULE } from '../../common/file-kinds.ts'
import { printStandIns } from '../../families/fit-declared.ts'
import { stylesheetAsset } from '../../io/assets.ts'
import { printHead } from '../../scan/html/head.ts'
import { renderCss } from '../../self-host/render.ts'

interface Rules {
  place: Place
  /** Each rule begins with a line break. */
  css: string
}

function selfHostedRules({ selfHosted }: Site, document: Document, refer: UrlOf): Rules[] {
  const inModule = Boolean(document.isUncompiled) && CSS_MODULE.test(document.origin.file)
  return selfHosted.families.flatMap(({ served, places }) =>
    places
      .filter(place => place.document.id === document.id)
      .map(place => ({ place, css: `\n${renderCss([served], refer, inModule)}` })),
  )
}

/** A file of its own passes a strict content security policy, and is cached between pages. */
export function styleElement({ css, place }: Rules, options: Options, refer?: UrlOf): string {
  if (options.inlineRules || !refer) return printHead({ links: [], css }, place.nonces)
  const asset = stylesheetAsset(css)
  if (place.document.text.includes(asset.name)) return ''
  return printHead({ links: [{ rel: 'stylesheet', href: refer(asset) }], css: '' }, place.nonces)
}

export function ruleEdits(site: Site, own: DocumentInSite, refer?: UrlOf): Edit[] {
  const { options } = site
  const { document } = own.parsed
  const overrides = own.families.flatMap(family => {
    const css = family.rules + (refer ? printStandIns(family, refer, options) : '')
    const here = family.places.filter(place => place.document.id === document.id)
    return css ? here.map(place => ({ place, css })) : []
  })
  const all = [...(refer ? selfHostedRules(site, document, refer) : []), ...overrides]

  return [...groupBy(all, ({ place }) => place.at).values()].map(together => {
    const { place } = together[0]
    // Two imports may ask for the same faces.
    const joined = [...new Set(together.map(({ css }) => css))].join('')
    const css = document.text.includes('\r\n') ? joined.replaceAll('\n', '\r\n') : joined
    if (place.nonces) return { at: place.at, text: styleElement({ css, place }, options, refer) }
    return { at: place.at, text: (place.needsSemicolon ? ';' : '') + css }
  })
}
