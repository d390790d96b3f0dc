import type { Fit } from '../common/faces.ts'
import type { AutoFonts, FontDeclaration } from './font-types.ts'
import type { OptimizeOptions } from './optimize.ts'

export const FONT_CATEGORIES = [
  'sans-serif',
  'serif',
  'monospace',
  'display',
  'handwriting',
  'cursive',
  'fantasy',
  'system-ui',
  'ui-serif',
  'ui-sans-serif',
  'ui-monospace',
  'ui-rounded',
  'emoji',
  'math',
  'fangsong',
] as const

export type FontCategory = (typeof FONT_CATEGORIES)[number]

export interface ExternalFont {
  /** The name that the site's stacks use. */
  family: string
  /**
   * A path from the project's root or its public folder, a package path, or a URL. Without it the
   * database is used.
   */
  src?: string
  /**
   * As in CSS, such as `700` or `'100 900'`. The default is the file's own, or every weight that
   * the database has.
   */
  weight?: number | string
  /** The default is the file's own. */
  style?: 'normal' | 'italic'
}

export interface Options {
  /**
   * How the fallback is made to match. `'simple'` scales a system font as a whole,
   * `'balanced'` scales each case and the digits on their own, and `'tight'` also sorts letters by
   * width. `'exact'` puts a coarse copy of the web font in the CSS, which some licences forbid.
   * @default 'balanced'
   */
  fit?: Fit
  /** Settings for `fit: 'exact'`. */
  exact?: {
    /**
     * The most bytes of copies for the whole site. With `faces`, the default is no limit.
     * @default 14000
     */
    budget?: number
    /** Characters to copy besides printable ASCII and the usual quotes and dashes. */
    characters?: string
    /**
     * The faces to copy, the most needed first, such as `['Lora 700', 'Inter 400 italic']`. The
     * default is those that set the site's first screens.
     */
    faces?: string[]
  }
  /**
   * Adds a one-line script to each page, which Firefox needs for any fit and Chromium for
   * `'exact'`. The default is true with `fit: 'exact'`, and otherwise false.
   */
  headScript?: boolean
  /**
   * Whether each icon font gets a stand-in: a tiny file with its widths, which pages preload.
   * @default true
   */
  iconStandIns?: boolean
  /**
   * System fonts to fit, in order of preference: one list for every family, or a list for each
   * by name.
   */
  fallbacks?: string[] | Record<string, string[]>
  /** System fonts to fit for each kind of font, where `fallbacks` names none. */
  categoryFallbacks?: Partial<Record<FontCategory, string[]>>
  /** Fonts that the site loads some other way than by its own CSS. */
  external?: (string | ExternalFont)[]
  /**
   * Whether linked stylesheets and their fonts may be downloaded, in order to measure them.
   * @default true
   */
  remote?: boolean
  /**
   * Makes warnings fail the build.
   * @default false
   */
  strict?: boolean
  /**
   * Names a family's override.
   * @default family => `${family} override`
   */
  overrideName?: (family: string) => string
  /** Another name for `overrideName`. */
  fallbackName?: (family: string) => string
  /**
   * Turns a font's URL into a path or a URL to read it from. Return nothing to leave it to the
   * bundler.
   */
  resolvePath?: (url: string) => string | URL | undefined | Promise<string | URL | undefined>
  /** Given an override's name, returns true to emit no faces for it. Stacks still get the name. */
  skipFontFaceGeneration?: (overrideName: string) => boolean
  /** Whether to keep source maps right. The default follows the bundler's setting. */
  sourcemap?: boolean
  /**
   * Prints a table of the fonts that were fitted and skipped.
   * @default false
   */
  report?: boolean
  /**
   * Leaves out the line that says what was done, and all advice. Warnings are still given.
   * @default false
   */
  quiet?: boolean
  /**
   * Adds a tiny inline font that holds `line-height: normal` steady in Safari. It needs `font-src
   * data:`.
   * @default false
   */
  safariLineHeight?: boolean
  /**
   * Whether font stacks in the site's own scripts get the override too.
   * @default true
   */
  editScripts?: boolean
  /** Families to leave alone altogether: no faces, no edits and no warnings. */
  ignoreFamilies?: string[]
  /**
   * Puts the rules for declared and linked fonts in each page's head, and not in a stylesheet.
   * @default false
   */
  inlineRules?: boolean
  /**
   * Fonts to serve from the site: found or downloaded, cut down, declared, preloaded and fitted.
   */
  fonts?: FontDeclaration[]
  /**
   * Serves the families that the CSS uses and nothing declares.
   * @default false
   */
  autoFonts?: boolean | AutoFonts
  /**
   * Makes the fonts that the site has arrive sooner: self-hosts, converts, cuts and preloads them.
   * It makes new font files, which some licences forbid.
   * @default false
   */
  optimize?: boolean | OptimizeOptions
  /**
   * A folder to commit, from the project's root, that keeps all that builds download. What is
   * there is used with no request.
   */
  lock?: string | false
}
