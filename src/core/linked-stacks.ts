// An icon font from another host comes with its own stacks, as in Google's `.material-icons`.
// Those are repeated with the stand-in's name, in a stylesheet that loads directly after that one.
import type { Insertion } from '../common/insertions.ts'
import type { Document } from './document.ts'
import type { RemoteSheet } from './links.ts'
import type { Site } from './site.ts'
import { familyKey } from '../common/faces.ts'
import { overrideNameFor } from '../families/override-name.ts'
import { stylesheetAsset } from '../io/assets.ts'
import { printHead } from '../scan/html/head.ts'
import { underConditions } from '../scan/css/print.ts'
import { quote } from '../scan/css/tokens.ts'

function repeatedStacks({ repeat, conditions }: RemoteSheet, site: Site): string {
  const css = repeat?.stacks()(family => {
    const override = overrideNameFor(family, site.options)
    return override && site.standIns.overrides.has(familyKey(override)) ? override : undefined
  })
  return underConditions(css ?? '', conditions)
}

export function linkedStackEdits(site: Site, { id, text, publish }: Document): Insertion[] {
  const { options, standIns } = site
  if (!publish || options.iconStandIns === false) return []
  return (standIns.remoteSheets.get(id) ?? []).flatMap(remote => {
    const css = repeatedStacks(remote, site)
    const asset = stylesheetAsset(css)
    if (!css || text.includes(asset.name) || text.includes(css)) return []
    const { at, nonces } = remote.repeat!.place
    // A bundler moves remote imports to the top, and only another import goes along with one.
    if (!nonces) return [{ at, text: `;\n@import url(${quote(publish(asset))})` }]
    if (options.inlineRules) return [{ at, text: printHead({ links: [], css }, nonces) }]
    const links = [{ rel: 'stylesheet', href: publish(asset) }]
    return [{ at, text: printHead({ links, css: '' }, nonces) }]
  })
}
