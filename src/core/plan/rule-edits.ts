// Adds the override faces, and the rules of self-hosted fonts, at the places that they were given.
import type { Edit } from '../../common/edits.ts'
import type { Options } from '../../options/types.ts'
import type { UrlOf } from '../../self-host/render.ts'
import type { Place } from '../site/places.ts'
import type { DocumentInSite, Site } from '../site/site.ts'
import { groupBy } from '../../common/collections.ts'
import { CSS_MODULE } from '../../common/file-kinds.ts'
import { printStandIns } from '../../families/fit-declared.ts'
import { stylesheetAsset } from '../../io/assets.ts'
import { printHead } from '../../scan/html/head.ts'
import { renderCss } from '../../self-host/render.ts'

/** A file of its own passes a strict content security policy, and is cached between pages. */
export function styleElement(css: string, place: Place, options: Options, refer?: UrlOf): string {
  if (options.inlineRules || !refer) return printHead({ links: [], css }, place.nonces)
  const asset = stylesheetAsset(css)
  if (place.document.text.includes(asset.name)) return ''
  return printHead({ links: [{ rel: 'stylesheet', href: refer(asset) }], css: '' }, place.nonces)
}

export function ruleEdits(site: Site, own: DocumentInSite, refer?: UrlOf): Edit[] {
  const { options } = site
  const { document } = own.parsed
  const rules: { place: Place; css: string }[] = []
  const isHere = (place: Place): boolean => place.document.id === document.id
  const inModule = Boolean(document.isUncompiled) && CSS_MODULE.test(document.origin.file)
  for (const { served, places } of site.selfHosted.families) {
    for (const place of places.filter(isHere)) {
      if (refer) rules.push({ place, css: `\n${renderCss([served], refer, inModule)}` })
    }
  }
  for (const family of own.families) {
    const css = family.rules + (refer ? printStandIns(family, refer, options) : '')
    if (css) rules.push(...family.places.filter(isHere).map(place => ({ place, css })))
  }

  if (document.isInPages && refer && rules.length > 0 && !options.inlineRules) {
    const asset = stylesheetAsset(rules.map(({ css }) => css).join(''))
    return [{ at: 0, text: `@import url("${refer(asset)}");` }]
  }
  return [...groupBy(rules, ({ place }) => place.at).values()].map(together => {
    const { place } = together[0]
    // Two imports may ask for the same faces.
    const joined = [...new Set(together.map(({ css }) => css))].join('')
    const css = document.text.includes('\r\n') ? joined.replaceAll('\n', '\r\n') : joined
    if (place.nonces) return { at: place.at, text: styleElement(css, place, options, refer) }
    return { at: place.at, text: (place.needsSemicolon ? ';' : '') + css }
  })
}
