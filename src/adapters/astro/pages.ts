// Some styles exist only once Astro has rendered a page: those of its own fonts, and inline ones.
import type { Build } from '../../core/build.ts'
import type { OutputFile } from '../../core/output.ts'
import type { Site } from '../../core/site.ts'
import type { Publish } from '../../io/assets.ts'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { groupBy } from '../../common/collections.ts'
import { FONT_FILE, PAGE } from '../../common/file-kinds.ts'
import { joinRest } from '../../core/outline.ts'
import { finishOutput } from '../../core/output.ts'
import { restOfEdited } from '../../core/site.ts'
import { digest } from '../../io/cache.ts'
import { listFiles, relativeUrl } from '../../io/files.ts'
import { writeWithCopies } from '../../io/write.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'

interface Rendered {
  folder: string
  build: Build
  /** What the bundler's builds have seen, and edited. */
  sites: Site[]
  publish: Publish
}

const STYLE_ELEMENT = /<style\b[^]*?<\/style/gi
const OWN_POLICY = /<meta http-equiv="content-security-policy"/i
const PAGES_AT_ONCE = 100

/** The same for pages with the same inline styles, and nothing for a page to be left alone. */
function kindOf({ content }: OutputFile, { facts }: Build): string | undefined {
  const html = Buffer.from(content()).toString()
  // An adapter has moved its policy to a header, whose hashes we cannot add to.
  if (facts.takesHashes && !OWN_POLICY.test(html)) return undefined
  const styles = html.match(STYLE_ELEMENT)?.filter(style => mayConcernFonts(style)) ?? []
  return styles.length > 0 ? digest(styles.join()) : undefined
}

function* inBatches(pages: OutputFile[]): Iterable<OutputFile[]> {
  for (let at = 0; at < pages.length; at += PAGES_AT_ONCE) yield pages.slice(at, at + PAGES_AT_ONCE)
}

/** Edits the pages, and gives what it saw in one of each kind. */
export async function fitPages({ folder, build, sites, publish }: Rendered): Promise<Site[]> {
  const files = listFiles(folder).map(path => ({
    name: relativeUrl(folder, path),
    content: () => readFileSync(path),
  }))
  const fonts = files.filter(({ name }) => FONT_FILE.test(name))
  const pages = files.filter(({ name }) => PAGE.test(name))
  const byKind = groupBy(pages, page => kindOf(page, build))
  byKind.delete(undefined)
  const rest = joinRest(...sites.map(restOfEdited))
  const edited = new Set<string>()

  async function fit(batch: OutputFile[]): Promise<Site> {
    const { site, changes } = await finishOutput([...batch, ...fonts], {
      root: build.facts.root,
      siteOf: documents => build.index.siteOf(documents, rest, 'finished'),
      publishFrom: () => publish,
    })
    for (const [name, bytes] of changes) {
      writeWithCopies(join(folder, name), bytes)
      edited.add(name)
    }
    return site
  }

  // Most sites need no edit here, and learn that from a few pages.
  const kinds = [...byKind.values()]
  const seen: Site[] = []
  for (const batch of inBatches(kinds.map(([first]) => first))) seen.push(await fit(batch))
  const others = kinds.flatMap(([first, ...more]) => (edited.has(first.name) ? more : []))
  for (const batch of inBatches(others)) await fit(batch)
  return seen
}
