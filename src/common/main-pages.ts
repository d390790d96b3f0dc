// Which of a site's pages the fit reads the text of.

/** One more than are read, which shows that the site has others. */
export const PAGES_FOR_TEXT = 25

/** The home page first, and then those nearest to it. */
export function nearestFirst(names: string[]): string[] {
  const rankOf = (name: string): number =>
    2 * name.split('/').length - Number(/(?:^|\/)index\.html?$/.test(name))
  return names.toSorted((a, b) => rankOf(a) - rankOf(b))
}
