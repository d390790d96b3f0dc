/** Each has a heading in docs/troubleshooting.md. A released code keeps its meaning. */
export const CODES = [
  'auto-font-not-found',
  'axis-missing',
  'cached-copy-refused',
  'computed-font',
  'computed-url',
  'css-in-script',
  'declared-twice',
  'download-failed',
  'edits-not-removed',
  'family-not-named',
  'file-not-edited',
  'file-too-large',
  'font-loading-class',
  'font-not-found',
  'font-size-adjust',
  'font-unreadable',
  'hash-not-updated',
  'head-script-missing',
  'near-name',
  'next-too-old',
  'no-stylesheet',
  'not-optimized',
  'not-self-hosted',
  'rendered-on-demand',
  'source-map-unreadable',
  'stack-not-edited',
  'stylesheet-not-read',
  'stylesheet-unreadable',
  'text-box-trim',
  'too-many-preloads',
  'unknown-face',
  'unknown-fallback',
  'unknown-fallbacks-key',
  'unknown-family',
  'unsupported-writing-system',
  'url-lacks-slash',
  'version-not-pinned',
  'weight-not-served',
] as const

export type Code = (typeof CODES)[number]

export interface Diagnostic {
  code: Code
  /** A warning is a sure fault that the user can fix, and fails `strict`. Advice never does. */
  level: 'warning' | 'advice'
  /** Names the font and its file, and gives the cause and the remedy. */
  message: string
  family?: string
  /** The file to change, and the place in it, counted from 1. */
  file?: string
  line?: number
  column?: number
}

export interface Warning extends Diagnostic {
  file: string
  line: number
  column: number
}

/** A place in a file, kept cheaply until a diagnostic needs its line. */
export interface Position {
  file: string
  /** What the offset counts in. A bundler may have compiled it from the file's own text. */
  text?: string
  offset: number
}

export function lineAndColumn(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split('\n')
  return { line: lines.length, column: lines.at(-1)!.length + 1 }
}

/** Keeps text from a stylesheet or a font on one line, and out of the terminal's controls. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD')
}
