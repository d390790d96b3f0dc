// Finds what sets the first screens of a site: which text, in which family and weight.
import type { Passage } from '../common/faces.ts'
import type { TextRule } from '../scan/css/text-rules.ts'
import type { StyledText } from '../scan/html/passages.ts'
import type { Stylesheet } from '../scan/css/stylesheet.ts'
import type { Scanned } from './document.ts'
import type { BuildFacts } from './facts.ts'
import type { Outline } from './outline.ts'
import { groupBy, remember, sum } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { isGeneric, isUsuallyInstalled } from '../scan/css/family-names.ts'
import { readTextRules, wordsIn } from '../scan/css/text-rules.ts'
import { styleFrom } from '../scan/css/text-style.ts'
import { bodyMarkupOf, hasText } from '../scan/html/body.ts'
import { readPage } from '../scan/html/page.ts'
import { textReader } from '../scan/html/passages.ts'
import { pinsOwnStylesheet, sheetFinder } from './linked-sheets.ts'

type Weighed = StyledText & Pick<Passage, 'share' | 'isGuess'>

const MOST_PAGES = 24
// How much text a first screen holds, in characters times the square of their size.
const SCREENFUL = 250_000
const HIDDEN_SHARE = 0.02
const HOME_PAGE = /(?:^|[\\/])index\.html?$/
const HOME_PAGE_SHARE = 3
// Of a page that is guessed at: the part that is styled by a class.
const CLASS_SHARE = 0.3

const filler = (length: number): string => 'x'.repeat(length)
const USUAL_PAGE = `<div id=root><div id=app><main><h1>${filler(40)}</h1>
  <p>${filler(400)}<strong>${filler(20)}</strong><em>${filler(15)}</em></p><h2>${filler(25)}</h2>`

function withTotal(texts: Weighed[], total: number): Weighed[] {
  const given = sum(texts, ({ share }) => share)
  return texts.map(text => ({ ...text, share: (total * text.share) / given || 0 }))
}

/** A changed line break is likelier in more text, and moves more where that is large and early. */
function weighed(texts: StyledText[]): Weighed[] {
  let before = 0
  return texts.map(({ text, style }) => {
    const room = text.length * style.size ** 2 * (style.isHidden ? HIDDEN_SHARE : 1)
    const share = Math.exp(-before / SCREENFUL) - Math.exp(-(before + room) / SCREENFUL)
    before += room
    return { text, style, share }
  })
}

/** For text that a script or a server writes: a usual page, and whatever each class would set. */
function guessed(rules: TextRule[]): Weighed[] {
  const usual = textReader(rules, new Set(wordsIn(USUAL_PAGE)))(USUAL_PAGE)
  const choosing = rules.filter(({ settings }) =>
    settings.some(({ property }) => /^font(?:-family|-weight)?$/.test(property)),
  )
  const byClass = choosing.map(({ settings }) => {
    const style = styleFrom(settings, usual[1].style)
    return { text: '', style, share: style.size ** 2 }
  })
  const all = [...withTotal(weighed(usual), 1 - CLASS_SHARE), ...withTotal(byClass, CLASS_SHARE)]
  return all.map(text => ({ ...text, text: '', isGuess: true }))
}

/** The home page, and then those nearest to it. */
function pagesToRead(documents: Scanned[]): Scanned[] {
  const rankOf = ({ document: { id } }: Scanned): number =>
    2 * id.split('/').length - Number(HOME_PAGE.test(id))
  const pages = documents.filter(({ document }) => document.kind === 'html' && !document.isCopied)
  return pages.sort((a, b) => rankOf(a) - rankOf(b) || (a.document.id < b.document.id ? -1 : 1))
}

async function sheetsOfPages(
  pages: Scanned[],
  { documents, remoteSheets }: Outline,
  facts: BuildFacts,
): Promise<Stylesheet[][]> {
  const findSheets = sheetFinder(documents)
  const linked = await Promise.all(
    pages.map(async page => {
      const found = await findSheets(page, page.page ?? (await readPage(page.document.text)))
      return found.map(({ scanned }) => scanned)
    }),
  )
  const allLinked = new Set(linked.flat())
  // In a bundler's hands, a stylesheet that no page links to is one that a script imports.
  const isImported = (each: Scanned): boolean =>
    each.document.kind === 'css' && !facts.builtFiles && !allLinked.has(each)
  const imported = documents.filter(isImported)
  const remoteIn = groupBy(remoteSheets, ({ document }) => document)
  return pages.map((page, at) => {
    const all = [...linked[at], ...imported, page]
    const remote = all.flatMap(({ document }) => remoteIn.get(document) ?? [])
    const own = all.flatMap(({ parts }) => parts.filter(({ isAttribute }) => !isAttribute))
    return [...remote, ...own].map(({ sheet }) => sheet)
  })
}

async function textsOf(outline: Outline, facts: BuildFacts): Promise<Weighed[]> {
  const known = new Map<Stylesheet, TextRule[]>()
  const rulesOf = (sheets: Stylesheet[]): TextRule[] =>
    sheets.flatMap(sheet => remember(known, sheet, () => readTextRules(sheet.css)))
  const allPages = pagesToRead(outline.documents)
  const pages = allPages.slice(0, MOST_PAGES)
  if (pages.length === 0 || pinsOwnStylesheet(pages, outline.documents)) {
    return guessed(rulesOf(outline.documents.flatMap(({ parts }) => parts.map(each => each.sheet))))
  }

  const sheets = await sheetsOfPages(pages, outline, facts)
  const texts = pages.flatMap(({ document: { id, text } }, at) => {
    const markup = bodyMarkupOf(text)
    const rules = rulesOf(sheets[at])
    const read = (): StyledText[] => textReader(rules, new Set(wordsIn(markup)))(markup)
    const share = at === 0 && HOME_PAGE.test(id) ? HOME_PAGE_SHARE : 1
    return withTotal(hasText(markup) ? weighed(read()) : guessed(rules), share / pages.length)
  })
  // The pages that were not read have the same fonts, and other words.
  const unread = allPages.length > pages.length ? texts : []
  return [...texts, ...unread.map(text => ({ ...text, text: '', share: 0, isGuess: true }))]
}

export async function findPassages(outline: Outline, facts: BuildFacts): Promise<Passage[]> {
  const isWebFont = (name: string): boolean => outline.styles.families.has(familyKey(name))
  const draws = (name: string, at: number): boolean =>
    isWebFont(name) || isGeneric(name) || isUsuallyInstalled(name, at === 0)
  return (await textsOf(outline, facts)).flatMap(({ style, ...passage }) => {
    const { stack, weight, italic, size } = style
    const family = stack.find(draws)
    if (!family || !isWebFont(family)) return []
    return [{ ...passage, family: familyKey(family), weight, italic, size }]
  })
}
