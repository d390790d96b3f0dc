/** Puts text in the place of a range, which is empty unless there is an `end`. */
export interface Edit {
  at: number
  end?: number
  text: string
}

export function applyEdits(source: string, edits: Edit[]): string {
  let result = ''
  let copied = 0
  for (const { at, text, end = at } of inOrder(edits)) {
    result += source.slice(copied, at) + text
    copied = end
  }
  return result + source.slice(copied)
}

/** Where a range is replaced, what is only inserted at its start comes first. */
export function inOrder(edits: Edit[]): Edit[] {
  return edits.toSorted((a, b) => a.at - b.at || (a.end ?? a.at) - (b.end ?? b.at))
}

/** The same edits, for a text that starts `by` characters earlier. */
export function moveEdits(edits: Edit[], by: number): Edit[] {
  return edits.map(({ at, end = at, text }) => ({ at: at + by, end: end + by, text }))
}
