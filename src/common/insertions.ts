/** The only kind of edit that is ever made: every byte of the input stays. */
export interface Insertion {
  at: number
  text: string
}

export interface SourceMap {
  version: 3
  file?: string
  sources: string[]
  sourcesContent?: string[]
  names: string[]
  mappings: string
}

export function applyInsertions(source: string, insertions: Insertion[]): string {
  let result = ''
  let copied = 0
  for (const { at, text } of insertions.toSorted((a, b) => a.at - b.at)) {
    result += source.slice(copied, at) + text
    copied = at
  }
  return result + source.slice(copied)
}

export async function mapInsertions(
  source: string,
  insertions: Insertion[],
  file: string,
): Promise<SourceMap> {
  const { default: MagicString } = await import('magic-string')
  const edited = new MagicString(source)
  for (const { at, text } of insertions) edited.appendLeft(at, text)
  const { names, mappings } = edited.generateMap({ hires: 'boundary' })
  return { version: 3, sources: [file], sourcesContent: [source], names, mappings }
}
