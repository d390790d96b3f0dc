declare module 'virtual:steadyfont' {
  interface FontFile {
    url: string
    /** As in CSS, such as `'700'` or `'400 700'`. */
    weight: string
    style: 'normal' | 'italic'
    subset?: string
    format: 'woff2' | 'woff' | 'truetype' | 'opentype'
  }

  /** The attributes of each preload link. */
  export const links: {
    rel: 'preload'
    as: 'font'
    type: string
    href: string
    crossorigin: 'anonymous'
  }[]
  /** The rules of the declared fonts. */
  export const css: string
  /** The links and the rules, as HTML. */
  export const head: string
  /** The text of the script that loads the fallback faces. It goes after the stylesheets. */
  export const script: string
  export const families: Record<string, { stack: string; cssVariable?: string; files: FontFile[] }>
}

declare module 'virtual:steadyfont/server' {
  /**
   * A declared font's file. Among several that match, the nearest to regular upright Latin. Throws
   * if there is none.
   */
  export function fontBytes(
    family: string,
    filter?: {
      weight?: number
      style?: 'normal' | 'italic'
      subset?: string
      format?: 'woff2' | 'woff' | 'truetype' | 'opentype'
    },
  ): Uint8Array<ArrayBuffer>
}
