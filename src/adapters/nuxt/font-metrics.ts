import type { Options } from '../../options/types.ts'
import { posix } from 'node:path'
import { familyKey } from '../../common/faces.ts'
import { families, family } from '../../options/font-rules.ts'
import { anything, check, either, listOf, shape, text } from '../../options/rules.ts'

interface ListedFont {
  family: string
  src?: string
  root?: string
  fallbacks?: string[]
  fallbackName?: string
  overrideName?: string
}

/** The config of Nuxt's fontaine module. */
export interface FontMetrics {
  fonts?: (string | ListedFont)[]
  fallbacks?: string[]
}

const LISTED_FONT = shape(
  {
    family,
    src: text('a path'),
    root: text('a path'),
    fallbacks: families,
    fallbackName: family,
    overrideName: family,
  },
  '{ family, src }',
  ['family'],
)
const FONT_METRICS = shape(
  {
    fonts: listOf(either(family, LISTED_FONT)),
    fallbacks: anything,
    inject: anything,
    inline: anything,
  },
  'an object',
)

/** Its `fonts` become `external` fonts, each with its own fallbacks and name. */
export function withFontMetrics(options: Options, fontMetrics: FontMetrics | undefined): Options {
  if (!fontMetrics) return options
  check(FONT_METRICS, fontMetrics, 'fontMetrics')
  const listed = (fontMetrics.fonts ?? []).map((font): ListedFont =>
    typeof font === 'string' ? { family: font } : font,
  )
  const naming = options.overrideName ?? options.fallbackName
  const shared = Array.isArray(fontMetrics.fallbacks) ? fontMetrics.fallbacks : undefined
  const ownFallbacks = listed.flatMap(({ family, fallbacks = shared }) =>
    fallbacks ? [[family, fallbacks]] : [],
  )
  const external = listed.map(({ family, src, root }) => {
    return { family, src: src && root ? posix.join(root, src) : src }
  })
  return {
    ...options,
    external: [...(options.external ?? []), ...external],
    fallbacks: Array.isArray(options.fallbacks)
      ? options.fallbacks
      : { ...Object.fromEntries(ownFallbacks), ...options.fallbacks },
    fallbackName: undefined,
    overrideName(name) {
      const font = listed.find(candidate => familyKey(candidate.family) === familyKey(name))
      return font?.overrideName ?? font?.fallbackName ?? naming?.(name) ?? `${name} override`
    },
  }
}
