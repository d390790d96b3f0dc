// Finds what each page shows first: which characters, in which face, and at what size.
import type { Passage } from '../../common/faces.ts'
import type { Stylesheet } from '../../scan/css/stylesheet.ts'
import type { TextRule } from '../../scan/css/text-rules.ts'
import type { StyledText } from '../../scan/html/passages.ts'
import type { ParsedDocument } from '../documents/document.ts'
import type { BuildProject } from '../documents/project.ts'
import type { Outline } from './outline.ts'
import { groupBy, once, remember, sum } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { isGeneric, isUsuallyInstalled } from '../../scan/css/family-names.ts'
import { readTextRules, wordsIn } from '../../scan/css/text-rules.ts'
import { styleFrom } from '../../scan/css/text-style.ts'
import { bodyMarkupOf, hasText } from '../../scan/html/body.ts'
import { textReader } from '../../scan/html/passages.ts'
import { pinsOwnStylesheet, sheetFinder } from '../documents/linked-sheets.ts'

type Weighed = StyledText & Pick<Passage, 'share' | 'isGuess'>

/** The shares of one first screen add up to 1 with those of its text in installed fonts. */
export interface FirstScreens {
  of: (page: ParsedDocument) => Promise<Passage[]>
  /** Those of the main pages, as one. */
  ofSite: () => Promise<Passage[]>
}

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
function pagesToRead(documents: ParsedDocument[]): ParsedDocument[] {
  const rankOf = ({ document: { id } }: ParsedDocument): number =>
    2 * id.split('/').length - Number(HOME_PAGE.test(id))
  const pages = documents.filter(({ document }) => document.kind === 'html' && !document.isCopied)
  return pages.sort((a, b) => rankOf(a) - rankOf(b) || (a.document.id < b.document.id ? -1 : 1))
}

/** Gives a function from a page to the stylesheets that apply to it, in order. */
async function styleSources(
  mainPages: ParsedDocument[],
  { documents, remoteSheets }: Outline,
  project: BuildProject,
): Promise<(page: ParsedDocument) => Promise<Stylesheet[]>> {
  const findSheets = sheetFinder(documents)
  const linkedBy = async (page: ParsedDocument): Promise<ParsedDocument[]> =>
    (await findSheets(page)).map(({ parsed }) => parsed)
  const linked = new Set((await Promise.all(mainPages.map(linkedBy))).flat())
  // In a bundler's hands, a stylesheet that no page links to is one that a script imports.
  const isImported = (each: ParsedDocument): boolean =>
    each.document.kind === 'css' && !project.builtFiles && !linked.has(each)
  const imported = documents.filter(isImported)
  const remoteIn = groupBy(remoteSheets, ({ document }) => document)
  return async page => {
    const all = [...(await linkedBy(page)), ...imported, page]
    const remote = all.flatMap(({ document }) => remoteIn.get(document) ?? [])
    const own = all.flatMap(({ parts }) => parts.filter(({ isAttribute }) => !isAttribute))
    return [...remote, ...own].map(({ sheet }) => sheet)
  }
}

/** Keeps the text that a web font draws. */
function inWebFonts(texts: Weighed[], { styles }: Outline): Passage[] {
  const isWebFont = (name: string): boolean => styles.families.has(familyKey(name))
  const draws = (name: string, at: number): boolean =>
    isWebFont(name) || isGeneric(name) || isUsuallyInstalled(name, at === 0)
  return texts.flatMap(({ style, ...passage }) => {
    const { stack, weight, italic, size } = style
    const family = stack.find(draws)
    if (!family || !isWebFont(family)) return []
    return [{ ...passage, family: familyKey(family), weight, italic, size }]
  })
}

export function readFirstScreens(outline: Outline, project: BuildProject): FirstScreens {
  const { documents } = outline
  const known = new Map<Stylesheet, TextRule[]>()
  const rulesOf = (sheets: Stylesheet[]): TextRule[] =>
    sheets.flatMap(sheet => remember(known, sheet, () => readTextRules(sheet.css)))
  const allPages = pagesToRead(documents)
  const mainPages = allPages.slice(0, MOST_PAGES)
  const sources = once(() => styleSources(mainPages, outline, project))

  async function read(page: ParsedDocument, total: number): Promise<Passage[]> {
    const sheetsOf = await sources()
    const rules = rulesOf(await sheetsOf(page))
    const markup = bodyMarkupOf(page.document.text)
    const texts = hasText(markup)
      ? weighed(textReader(rules, new Set(wordsIn(markup)))(markup))
      : guessed(rules)
    return inWebFonts(withTotal(texts, total), outline)
  }

  async function ofSite(): Promise<Passage[]> {
    if (mainPages.length === 0 || pinsOwnStylesheet(mainPages, documents)) {
      const sheets = documents.flatMap(({ parts }) => parts.map(({ sheet }) => sheet))
      return inWebFonts(guessed(rulesOf(sheets)), outline)
    }
    const screens = mainPages.map((page, at) => {
      const share = at === 0 && HOME_PAGE.test(page.document.id) ? HOME_PAGE_SHARE : 1
      return read(page, share / mainPages.length)
    })
    const passages = (await Promise.all(screens)).flat()
    // The pages that were not read have the same fonts, and other words.
    const unread = allPages.length > mainPages.length ? passages : []
    return [...passages, ...unread.map(each => ({ ...each, text: '', share: 0, isGuess: true }))]
  }
  return { of: page => read(page, 1), ofSite }
}
