// An icon font from another host comes with its own stacks, as in Google's `.material-icons`.
// Those are repeated with the stand-in's name, in a stylesheet that loads directly after that one.
import type { Edit } from '../../common/edits.ts'
import type { UrlOf } from '../../self-host/render.ts'
import type { RemoteSheet } from '../site/links.ts'
import type { DocumentInSite, Site } from '../site/site.ts'
import { familyKey } from '../../common/faces.ts'
import { overrideNameFor } from '../../families/names.ts'
import { stylesheetAsset } from '../../io/assets.ts'
import { underConditions } from '../../scan/css/print.ts'
import { quote } from '../../scan/css/tokens.ts'
import { styleElement } from './rule-edits.ts'

function repeatedStacks({ repeat, conditions }: RemoteSheet, site: Site): string {
  const css = repeat?.stacks()(family => {
    const override = overrideNameFor(family, site.options)
    return override && site.standInKeys.has(familyKey(override)) ? override : undefined
  })
  return underConditions(css ?? '', conditions)
}

export function linkedStackEdits(site: Site, own: DocumentInSite, refer: UrlOf): Edit[] {
  const { options, standInKeys } = site
  if (options.iconStandIns === false || standInKeys.size === 0) return []
  return own.remoteSheets.flatMap(remote => {
    const { text } = remote.document
    const css = repeatedStacks(remote, site)
    const asset = stylesheetAsset(css)
    if (!css || text.includes(asset.name) || text.includes(css)) return []
    const { place } = remote.repeat!
    if (place.nonces) return [{ at: place.at, text: styleElement(css, place, options, refer) }]
    // A bundler moves remote imports to the top, and only another import goes along with one.
    return [{ at: place.at, text: `;\n@import url(${quote(refer(asset))})` }]
  })
}
