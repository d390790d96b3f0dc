// Some styles exist only once Astro has rendered a page: those of its own fonts, and inline ones.
import type { Build } from '../../core/drivers/build.ts'
import type { OutputFile } from '../../core/drivers/output-files.ts'
import type { Publish } from '../../io/assets.ts'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { groupBy } from '../../common/collections.ts'
import { FONT_FILE, PAGE } from '../../common/file-kinds.ts'
import { fitOutput } from '../../core/drivers/finished-output.ts'
import { digest } from '../../io/cache.ts'
import { listFiles, relativeUrl } from '../../io/files.ts'
import { writeWithCopies } from '../../io/write.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'

interface Rendered {
  folder: string
  build: Build
  /** The bundler's builds. */
  after: Build[]
  publish: Publish
}

const STYLE_ELEMENT = /<style\b[^]*?<\/style/gi
const OWN_POLICY = /<meta http-equiv="content-security-policy"/i
const PAGES_AT_ONCE = 100

/** The same for pages with the same inline styles, and nothing for a page to be left alone. */
function kindOf({ content }: OutputFile, { project }: Build): string | undefined {
  const html = Buffer.from(content()).toString()
  // An adapter has moved its policy to a header, whose hashes we cannot add to.
  if (project.takesHashes && !OWN_POLICY.test(html)) return undefined
  const styles = html.match(STYLE_ELEMENT)?.filter(style => mayConcernFonts(style)) ?? []
  return styles.length > 0 ? digest(styles.join()) : undefined
}

function* inBatches(pages: OutputFile[]): Iterable<OutputFile[]> {
  for (let at = 0; at < pages.length; at += PAGES_AT_ONCE) yield pages.slice(at, at + PAGES_AT_ONCE)
}

export async function fitPages({ folder, build, after, publish }: Rendered): Promise<void> {
  const files = listFiles(folder).map(path => ({
    name: relativeUrl(folder, path),
    content: () => readFileSync(path),
  }))
  const fonts = files.filter(({ name }) => FONT_FILE.test(name))
  const pages = files.filter(({ name }) => PAGE.test(name))
  const byKind = groupBy(pages, page => kindOf(page, build))
  byKind.delete(undefined)
  const edited = new Set<string>()

  async function fit(batch: OutputFile[], isRepeat: boolean): Promise<void> {
    const settings = { publishFrom: () => publish, after, isRepeat }
    const changes = await fitOutput(build, [...batch, ...fonts], settings)
    for (const [name, bytes] of changes) {
      writeWithCopies(join(folder, name), bytes)
      edited.add(name)
    }
  }

  // Most sites need no edit here, and learn that from a few pages.
  const kinds = [...byKind.values()]
  for (const batch of inBatches(kinds.map(([first]) => first))) await fit(batch, false)
  const others = kinds.flatMap(([first, ...more]) => (edited.has(first.name) ? more : []))
  for (const batch of inBatches(others)) await fit(batch, true)
}
