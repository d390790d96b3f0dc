export interface Warning {
  /** Names the font and its file, and gives the cause and the remedy. */
  message: string
  family?: string
  /** The stylesheet, and the place in it, counted from 1. */
  file: string
  line: number
  column: number
}

/** A place in a file, kept cheaply until a warning needs its line. */
export interface Position {
  file: string
  text: string
  offset: number
}

export function warningAt(position: Position, message: string, family?: string): Warning {
  const lines = position.text.slice(0, position.offset).split('\n')
  return {
    message: printable(message),
    family,
    file: position.file,
    line: lines.length,
    column: lines.at(-1)!.length + 1,
  }
}

/** Keeps text from a stylesheet or a font on one line, and out of the terminal's controls. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD')
}
