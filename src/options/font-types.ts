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
  src: string
  weight?: FontWeight
  style?: FontStyle
  stretch?: string
  unicodeRange?: string
}

export interface FontFilter {
  weight?: FontWeight
  style?: FontStyle
  subset?: string
}

export interface FontDeclaration {
  family: string
  /**
   * A file, a folder, a package path or a list of variants. With neither this nor `provider`, an
   * installed Fontsource package is used.
   */
  src?: string | (string | FontVariant)[]
  provider?: FontProvider
  /** Passed on to the provider. `apiBase` sends its requests to a mirror. */
  providerOptions?: Record<string, unknown>
  /** The default is every local file, or 400 and 700 from a package or a provider. */
  weights?: FontWeight[]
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
  /** @default 'swap' */
  display?: 'auto' | 'block' | 'swap' | 'fallback' | 'optional'
  unicodeRange?: string
  stretch?: string
  featureSettings?: string
  variationSettings?: string
  /** More descriptors for each `@font-face` rule. */
  declarations?: Record<string, string>
  /** The name to use in CSS, if not `family`. */
  as?: string
  /** The rest of the stack. The default is the generic family that suits the font. */
  fallbacks?: string[]
  /** A custom property that holds the whole stack. */
  cssVariable?: `--${string}`
  preload?: boolean | FontFilter | FontFilter[]
}

export interface AutoFonts {
  /** Where to look for font files, from the project's root. */
  folders?: string[]
  /** Asked in order, after the folders and the installed packages. */
  providers?: (FontProvider | Pick<FontDeclaration, 'provider' | 'providerOptions'>)[]
}
