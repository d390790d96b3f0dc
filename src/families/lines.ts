// Cuts the text of a site's first screens into the lines that it may come to be set in.
import type { Line, Passage, WebFace } from '../common/faces.ts'
import type { FamilyText } from './samples.ts'
import { remember } from '../common/collections.ts'
import { styleKey } from '../common/faces.ts'
import { isSetIn } from './samples.ts'

// A phone's column of 360 px, over the half an em that a letter takes.
const LETTERS_AT_ONE_PIXEL = 720
const MOST_WORDS = 60
const MOST_LINES = 150

function lineFrom(words: string[], length: number): string {
  let line = words[0]
  for (let next = 1; line.length < length && next < words.length; next++) line += ` ${words[next]}`
  return line
}

/** Any word may begin a line. Text that is too short to fill one counts for less. */
function linesOf({ text, size, share, weight, italic }: Passage): Line[] {
  const length = LETTERS_AT_ONE_PIXEL / size
  const words = text.trim().split(' ', MOST_WORDS)
  const runs = words.map((_, at) => lineFrom(words.slice(at), length))
  const lines = runs.filter((run, at) => at === 0 || run.length >= length)
  return lines.map(line => {
    const filled = Math.min(1, line.length / length)
    return { text: line, weight, italic, share: (share * filled) / lines.length }
  })
}

/** Those that count most, of the lines that one declaration's faces set. */
export function linesFor(own: WebFace[], text: FamilyText): Line[] | undefined {
  const key = JSON.stringify([own[0].family, own.map(styleKey), text.faces.map(styleKey)])
  const lines = remember(text.lines, key, () => {
    const passages = text.passages.filter(each => each.text && isSetIn(own, each, text.faces))
    const all = passages.flatMap(linesOf).filter(({ share }) => share > 0)
    return all.sort((a, b) => b.share - a.share).slice(0, MOST_LINES)
  })
  return lines.length > 0 ? lines : undefined
}
