export const MEGABYTE: number = 1024 * 1024

export const MAX_FONT_BYTES: number = 128 * MEGABYTE
export const MAX_UNPACKED_BYTES: number = 256 * MEGABYTE
export const MAX_CSS_DEPTH = 256

// For `apply`. Parsing a page takes fifty times its size in memory.
export const MAX_DOCUMENT_BYTES: number = 10 * MEGABYTE
export const MAX_SEARCHED_BYTES: number = 128 * MEGABYTE

export const DOWNLOAD_TIMEOUT_MS = 15_000
/**
 * How long to wait for a server's first byte, and for all of a build's downloads together.
 * A build can do without a font that it only measures, but not without one that it serves.
 */
export const PATIENCE = {
  optional: { silenceMs: 3000, deadlineMs: 30_000 },
  needed: { silenceMs: 15_000, deadlineMs: 120_000 },
} as const

// For one link to a stylesheet on another host, with all that it imports.
export const MAX_REMOTE_CSS_BYTES: number = 4 * MEGABYTE
export const MAX_REMOTE_STYLESHEETS = 16
export const MAX_IMPORT_DEPTH = 3
/** For one build. */
export const MAX_DOWNLOADS = { measured: 500, served: 5000 } as const
