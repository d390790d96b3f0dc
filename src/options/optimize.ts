export interface OptimizeOptions {
  /**
   * Serves from the site the font stylesheets of Google, Bunny and the npm CDNs.
   * @default true
   */
  selfHost?: boolean
  /**
   * Converts WOFF, TrueType and OpenType files to WOFF2.
   * @default true
   */
  convert?: boolean
  /**
   * Puts a file with only the site's characters and icons ahead of each whole font.
   * @default true
   */
  cut?: boolean
  /**
   * Gives `font-display: swap` to text faces that state none.
   * @default true
   */
  swap?: boolean
  /**
   * Has each page preload the faces of its first screen.
   * @default true
   */
  preload?: boolean
  /**
   * The most bytes of fonts that one page preloads.
   * @default 50000
   */
  budget?: number
  /** More characters for the cut files, such as those of text that comes from a server. */
  characters?: string
  /** More icons for the cut files: classes, as in `'bi-star'`, or names, as in `'arrow_back'`. */
  icons?: string[]
}

export type OptimizeSettings = Required<OptimizeOptions>

const DEFAULTS: OptimizeSettings = {
  selfHost: true,
  convert: true,
  cut: true,
  swap: true,
  preload: true,
  budget: 50_000,
  characters: '',
  icons: [],
}

export function optimizeSettings(given: true | OptimizeOptions): OptimizeSettings {
  const stated = Object.entries(given).filter(([, value]) => value !== undefined)
  return { ...DEFAULTS, ...Object.fromEntries(stated) }
}
