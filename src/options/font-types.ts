/** A provider made with unifont's `defineFontProvider`, or one of its `providers`. */
export interface CustomProvider {
  _name: string
  (context: never): unknown
}

export type FontProvider =
  'google' | 'googleicons' | 'bunny' | 'fontshare' | 'fontsource' | 'adobe' | 'npm' | CustomProvider

/** One weight, such as `700`, or a range, such as `'400 700'`. */
export type FontWeight = number | string
export type FontStyle = 'normal' | 'italic'

export interface FontVariant {
  /** A path from the project's root, or a package path. */
  src: string
  /** The default is the file's own. */
  weight?: FontWeight
  /** The default is the file's own. */
  style?: FontStyle
  /** Its `font-stretch`. */
  stretch?: string
  /** Its `unicode-range`. */
  unicodeRange?: string
}

export interface FontFilter {
  /** Only the files that have this weight. */
  weight?: FontWeight
  /** Only those of this style. */
  style?: FontStyle
  /** Only those of this subset, such as `'latin'`. */
  subset?: string
}

export interface FontDeclaration {
  /** The family's name. Entries for one family merge. */
  family: string
  /**
   * A file, a folder, a package path or a list of variants. With neither this nor `provider`, an
   * installed Fontsource package is used.
   */
  src?: string | (string | FontVariant)[]
  /** The service to download it from. This needs the package unifont. */
  provider?: FontProvider
  /** Passed on to the provider. `apiBase` sends its requests to a mirror. */
  providerOptions?: Record<string, unknown>
  /** The default is every local file, or 400 and 700 from a package or a provider. */
  weights?: FontWeight[]
  /** The default is every style that the family has. */
  styles?: FontStyle[]
  /** Google's names, such as `'latin'`, or ranges of your own. A local file is split into these. */
  subsets?: (string | { name: string; unicodeRange: string })[]
  /**
   * `'original'` serves a file as it is.
   * @default ['woff2']
   */
  formats?: ('woff2' | 'woff' | 'original')[]
  /** Keeps only these characters. */
  text?: string
  /** Pins a variable axis to a number, or narrows it to a range. */
  axes?: Record<string, number | [min: number, max: number]>
  /** Embeds the font in the CSS. */
  inline?: boolean
  /**
   * The `font-display` of its rules.
   * @default 'swap'
   */
  display?: 'auto' | 'block' | 'swap' | 'fallback' | 'optional'
  /** The `unicode-range` of its rules. */
  unicodeRange?: string
  /** Their `font-stretch`. */
  stretch?: string
  /** Their `font-feature-settings`. */
  featureSettings?: string
  /** Their `font-variation-settings`. */
  variationSettings?: string
  /** More descriptors for each `@font-face` rule. */
  declarations?: Record<string, string>
  /** The name to use in CSS, if not `family`. */
  as?: string
  /** The rest of the stack. The default is the generic family that suits the font. */
  fallbacks?: string[]
  /** A custom property that holds the whole stack. */
  cssVariable?: `--${string}`
  /** The files that each page preloads. `true` is the upright regular, unless more is named. */
  preload?: boolean | FontFilter | FontFilter[]
}

export interface AutoFonts {
  /** Where to look for font files, from the project's root. */
  folders?: string[]
  /** Asked in order, after the folders and the installed packages. */
  providers?: (FontProvider | Pick<FontDeclaration, 'provider' | 'providerOptions'>)[]
}
