// A browser sizes an `<input>` or a `<textarea>` by what its font says of itself, not by any text.

export interface FieldWidths {
  /** That of the average character. */
  mean: number
  widest: number
  /** The edges of the box that holds every glyph. */
  left: number
  right: number
}

/** In font units. */
export function readFieldWidths(head: DataView, hhea: DataView, os2?: DataView): FieldWidths {
  return {
    mean: os2?.getInt16(2) ?? 0,
    widest: hhea.getUint16(10),
    left: head.getInt16(36),
    right: head.getInt16(40),
  }
}

export function scaleFieldWidths(widths: FieldWidths, scale: number): FieldWidths {
  const { mean, widest, left, right } = widths
  const scaled = (length: number): number => Math.round(length * scale)
  return { mean: scaled(mean), widest: scaled(widest), left: scaled(left), right: scaled(right) }
}
