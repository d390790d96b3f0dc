// What the options say about the names of families and their overrides.
import type { WebFace } from '../common/faces.ts'
import type { ExternalFont, Options } from '../options/types.ts'
import { familyKey } from '../common/faces.ts'

/** Gives nothing when the user's function has no usable name for the family. */
export function overrideNameFor(family: string, options: Options): string | undefined {
  const naming = options.overrideName ?? options.fallbackName
  const name: unknown = naming ? naming(family) : `${family} override`
  const isName = typeof name === 'string' && name.trim() !== ''
  return isName && familyKey(name) !== familyKey(family) ? name : undefined
}

/** Astro's fonts and older versions of next/font add a hash to the name that the user gave. */
export function withoutHash(family: string): string {
  const fromNext = /^__(.+)_[\da-f]{6}$/.exec(family)?.[1].replaceAll('_', ' ')
  return fromNext ?? family.replace(/-[\da-f]{16}$/, '')
}

const NEXT_FONT_URL = /(?:\/_next\/static|\.\.)\/media\/[^/]+-s(?:\.p)?(?:\.[^./]+)?\.\w+$/
const NUXT_FONTS_URL = /\/_fonts\/[^/]+$/

export function isNextFont({ family, urls }: WebFace): boolean {
  return /^__.+_[\da-f]{6}$/.test(family) || urls.some(url => NEXT_FONT_URL.test(url))
}

/** next/font, Astro's fonts and @nuxt/fonts self-host and preload their own files. */
export function isServedByOtherTool(face: WebFace): boolean {
  const { family, urls } = face
  return (
    isNextFont(face) || withoutHash(family) !== family || urls.some(url => NUXT_FONTS_URL.test(url))
  )
}

/** Whether a name in the options means this family. */
export function isNameOf(name: string, family: string): boolean {
  return [family, withoutHash(family)].some(each => familyKey(each) === familyKey(name))
}

export function isIgnored(family: string, { ignoreFamilies = [] }: Options): boolean {
  return ignoreFamilies.some(name => isNameOf(name, family))
}

export function externalFontsOf({ external = [] }: Options): ExternalFont[] {
  return external.map(entry => (typeof entry === 'string' ? { family: entry } : entry))
}

/** The families that `external` and `fonts` name. */
export function namesInOptions(options: Options): string[] {
  const served = options.fonts?.map(({ family, as }) => as ?? family) ?? []
  return [...externalFontsOf(options).map(({ family }) => family), ...served]
}

export function wantsScript({ headScript, fit }: Options): boolean {
  return headScript ?? fit === 'exact'
}
