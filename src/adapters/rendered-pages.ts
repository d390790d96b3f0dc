// The pages that a framework has prerendered. Their names hold no hash, so they can be edited last.
import type { Logger } from '../core/diagnostics/logger.ts'
import type { BuildProject } from '../core/documents/project.ts'
import type { Build } from '../core/drivers/build.ts'
import type { OutputFile } from '../core/drivers/output-files.ts'
import type { Publish } from '../io/assets.ts'
import type { Head } from '../scan/html/head.ts'
import type { Framework, Instance } from './instance.ts'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { groupBy } from '../common/collections.ts'
import { FONT_FILE, PAGE, PLAIN_CSS, STAND_IN_URL } from '../common/file-kinds.ts'
import { fitOutput } from '../core/drivers/finished-output.ts'
import { logPages } from '../core/drivers/finish.ts'
import { digest } from '../io/cache.ts'
import { listFiles, relativeUrl } from '../io/files.ts'
import { prefixUsedBy } from '../io/public-path.ts'
import { writeWhole, writeWithCopies } from '../io/write.ts'
import { mayConcernFonts } from '../scan/css/stylesheet.ts'

/** Where a framework has written what browsers get. */
export interface Output {
  folder: string
  /** Its URL, with a slash at the end. */
  url: string
  /** The folder within it for the files that we add, with a slash at the end. */
  assets: string
  /** If they are not in `folder`. */
  pagesFolder?: string
}

interface Rendered extends Output {
  /**
   * - `fit`: a page has styles that no bundler saw, and can take any edit.
   * - `links`: the bundler has fitted the fonts. A page's links can be changed.
   * - `preloads`: a script hydrates the head, so links can only be added at its end.
   */
  edits: 'fit' | 'links' | 'preloads'
  /** The bundler's builds, for `fit`. */
  after?: Build[]
}

/** Marks the links for a page that is rendered on demand. A prerendered one gets its own. */
const FOR_ANY_PAGE = 'data-steadyfont-route'

export function forAnyPage(links: Head['links']): Head['links'] {
  return links.map(link => ({ ...link, [FOR_ANY_PAGE]: '' }))
}

const ROUTE_LINK = new RegExp(`<link\\b(?=[^<>]*\\s${FOR_ANY_PAGE}\\b)[^<>]*>`, 'g')
const STYLE_ELEMENT = /<style\b[^]*?<\/style/gi
const OWN_POLICY = /<meta http-equiv="content-security-policy"/i
const PAGES_AT_ONCE = 100

export function filesIn(folder: string): OutputFile[] {
  return listFiles(folder).map(path => ({
    name: relativeUrl(folder, path),
    content: () => readFileSync(path),
  }))
}

const textOf = ({ content }: OutputFile): string => Buffer.from(content()).toString()

/** `prefix` is what a page writes before the path of a file in the folder. */
export function publishIn({ folder, url, assets }: Output, prefix: string = url): Publish {
  return ({ name, bytes }, inOwnStylesheet) => {
    writeWhole(join(folder, assets, name), bytes)
    return inOwnStylesheet ? `./${name}` : prefix + assets + name
  }
}

/** The edited public files, and the files that a server's scripts link to. */
export function writeLateFiles(framework: Framework, output: Output): void {
  for (const asset of framework.serverFiles?.values() ?? []) publishIn(output)(asset)
  for (const [name, bytes] of framework.publicFiles ?? []) {
    writeWithCopies(join(output.folder, name), bytes)
  }
  // A page among them may be edited further.
  framework.publicFiles?.clear()
}

/** The same for pages with the same inline styles, and nothing for a page with none to fit. */
function kindOf(page: OutputFile): string | undefined {
  const styles =
    textOf(page)
      .match(STYLE_ELEMENT)
      ?.filter(style => mayConcernFonts(style)) ?? []
  return styles.length > 0 ? digest(styles.join()) : undefined
}

function withRights(page: OutputFile, { edits }: Rendered, project: BuildProject): OutputFile {
  // An adapter has moved the page's policy to a header, whose hashes we cannot add to.
  const isPinned = project.takesHashes && !OWN_POLICY.test(textOf(page))
  const readOnly = edits === 'preloads' || isPinned
  return { ...page, readOnly, isFitted: readOnly || edits !== 'fit' }
}

export async function editRenderedPages(build: Build, rendered: Rendered): Promise<void> {
  const { folder, pagesFolder = folder, after, edits } = rendered
  const { options, project } = build
  const files = filesIn(folder)
  const fonts = files.filter(({ name }) => FONT_FILE.test(name))
  const all = (pagesFolder === folder ? files : filesIn(pagesFolder)).filter(({ name }) =>
    PAGE.test(name),
  )
  const needsPreloads = options.optimize || fonts.some(({ name }) => STAND_IN_URL.test(name))
  if (!needsPreloads && edits !== 'fit') return

  const pages = all.map(page => withRights(page, rendered, project))
  const stylesheets = files.filter(({ name }) => needsPreloads && PLAIN_CSS.test(name))
  const others = [
    ...fonts,
    ...stylesheets.map(file => ({ ...file, readOnly: true, isFitted: true })),
  ]
  const names = files.map(({ name }) => name).filter(name => /\.(?:css|m?js)$/.test(name))
  const publishFrom = (_: string, html: string): Publish =>
    publishIn(rendered, prefixUsedBy(html, names))
  project.shippedTexts = function* () {
    for (const page of pages) yield [page.name, textOf(page)]
  }
  const edited = new Set<string>()

  async function edit(some: OutputFile[], areRepeats: boolean): Promise<void> {
    for (let at = 0; at < some.length; at += PAGES_AT_ONCE) {
      const batch = some.slice(at, at + PAGES_AT_ONCE)
      for (const page of batch.filter(each => textOf(each).includes(FOR_ANY_PAGE))) {
        writeWithCopies(
          join(pagesFolder, page.name),
          Buffer.from(textOf(page).replace(ROUTE_LINK, '')),
        )
      }
      const settings = { publishFrom, after, isRepeat: areRepeats }
      for (const [name, bytes] of await fitOutput(build, [...batch, ...others], settings)) {
        writeWithCopies(join(pagesFolder, name), bytes)
        edited.add(name)
      }
    }
  }

  // Most sites need no edit here, and learn that from one page of each kind.
  const byKind = groupBy(pages, page => (page.isFitted ? undefined : kindOf(page)))
  const withoutStyles = byKind.get(undefined) ?? []
  byKind.delete(undefined)
  const kinds = [...byKind.values()]
  await edit(
    kinds.map(([first]) => first),
    false,
  )
  const repeats = kinds.flatMap(([first, ...more]) =>
    needsPreloads || edited.has(first.name) ? more : [],
  )
  await edit([...repeats, ...(needsPreloads ? withoutStyles : [])], true)
}

/** The last step of a framework whose bundler has fitted the fonts, and has given its summary. */
export async function finishRenderedSite(
  instance: Instance,
  project: BuildProject,
  rendered: Rendered,
  logger: Logger,
): Promise<void> {
  writeLateFiles(instance.framework, rendered)
  const build = instance.startBuild({
    ...project,
    optimizes: true,
    outputFolders: [rendered.folder],
  })
  await editRenderedPages(build, rendered)
  logPages(build, logger)
}
