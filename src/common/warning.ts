export interface Warning {
  /** Names the font and its file, and gives the cause and the remedy. */
  message: string
  family?: string
  /** The stylesheet, and the place in it, counted from 1. */
  file: string
  line: number
  column: number
}

export function warningAt(
  message: string,
  family: string | undefined,
  file: string,
  text: string,
  offset: number,
): Warning {
  const lines = text.slice(0, offset).split('\n')
  return { message, family, file, line: lines.length, column: lines.at(-1)!.length + 1 }
}

/** Keeps text from a stylesheet or a font on one line, and out of the terminal's controls. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD')
}
