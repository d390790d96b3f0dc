// The words in a site's text that may be drawn as icons. A font's own names decide which are.
import type { IconWords } from '../common/faces.ts'

const IN_ICON = /<[^<>]{0,200}?(?:icon|symbol)[^<>]{0,300}>\s*([\w-]{2,80})\s*</gi
const ALONE = /(?<=["'`>:=])\s*([a-z\d][\w-]{1,79})\s*(?=\\?["'`<]|$)/gim

export function findIconWords(texts: Iterable<string>): IconWords {
  const [inIcons, others] = [new Set<string>(), new Set<string>()]
  for (const text of texts) {
    for (const [, word] of text.matchAll(IN_ICON)) inIcons.add(word)
    for (const [, word] of text.matchAll(ALONE)) others.add(word)
  }
  return { inIcons: [...inIcons].sort(), others: [...others].sort() }
}
