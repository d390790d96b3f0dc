// The few lines that make a browser load the override faces before its first frame. Firefox loads
// none of them while a web font is on its way, and Chromium paints once before a copy is ready.
import type { Options } from '../../options/types.ts'
import { externalFontsOf, overrideNameFor } from '../../families/names.ts'

// Made-up families, which show what the user's `overrideName` does to a name.
const PROBES = ['Quoin Sans', 'Forme']

function asPattern(text: string): string {
  // Spelled out, since the text must be able to end neither the pattern nor the element.
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return text.replace(/[^\w -]/g, escape)
}

/** What every override's name looks like, if the naming only adds to the family's. */
export function generalPattern(options: Options): string | undefined {
  const patterns = PROBES.map(probe => {
    const words = new RegExp(probe.replace(' ', '.?'), 'i')
    const pieces = overrideNameFor(probe, options)?.split(words) ?? []
    return pieces.length === 2 && pieces.join('') ? pieces.map(asPattern).join('.+') : undefined
  })
  return patterns[0] === patterns[1] ? patterns[0] : undefined
}

/** It depends on the options alone where it can, so that a policy's hash of it stays right. */
export function scriptFor(options: Options, siteFamilies: string[]): string {
  const general = generalPattern(options)
  const external = externalFontsOf(options).map(({ family }) => family)
  const named = general ? external : [...external, ...siteFamilies]
  const names = named.flatMap(family => overrideNameFor(family, options) ?? [])
  const others = names.filter(name => !general || !new RegExp(`^${general}$`, 'i').test(name))
  const patterns = [...(general ? [general] : []), ...new Set(others.sort().map(asPattern))]
  const isOverride = `/^"?(${patterns.join('|')})"?$/i.test(f.family)`
  return `for(const f of document.fonts)if(${isOverride})f.load().catch(()=>{})`
}
