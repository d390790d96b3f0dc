export const MEGABYTE: number = 1024 * 1024

export const MAX_FONT_BYTES: number = 128 * MEGABYTE
export const MAX_UNPACKED_BYTES: number = 256 * MEGABYTE
export const MAX_CSS_DEPTH = 256
export const DOWNLOAD_TIMEOUT_MS = 15_000
