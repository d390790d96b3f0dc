/** The only edit that is made to what a user wrote: every byte of it stays. */
export interface Insertion {
  at: number
  text: string
  /** Where the text that this replaces ends. Only maps and hashes are ever replaced. */
  end?: number
}

export function applyInsertions(source: string, insertions: Insertion[]): string {
  let result = ''
  let copied = 0
  for (const { at, text, end = at } of insertions.toSorted((a, b) => a.at - b.at)) {
    result += source.slice(copied, at) + text
    copied = end
  }
  return result + source.slice(copied)
}
