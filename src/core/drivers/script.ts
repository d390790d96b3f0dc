// The edits to one of the site's own scripts. They depend on no other module, so that a server's
// build and a browser's agree on them.
import type { Edit } from '../../common/edits.ts'
import type { Publish } from '../../io/assets.ts'
import type { Logger } from '../diagnostics/logger.ts'
import type { Document } from '../documents/document.ts'
import type { Build } from './build.ts'
import { COMPONENT } from '../../common/file-kinds.ts'
import { Problem } from '../../common/problem.ts'
import { readTextOrNothing } from '../../io/files.ts'
import { mayBeSelfHosted } from '../../scan/css/font-service.ts'
import { logDiagnostics } from '../diagnostics/logger.ts'
import { downloadFault } from '../diagnostics/omissions.ts'
import { readScript } from '../documents/scripts.ts'
import { MAX_SOURCE_BYTES } from '../documents/templates.ts'
import { publishStylesheet } from '../plan/print.ts'

export interface EditedScript {
  document: Document
  edits: Edit[]
  /** They then depend on the site's text and on downloads too, and must not be cached. */
  hasLinks?: boolean
}

interface ScriptSettings {
  /** Gives a URL that holds on every page. Without it, no link is self-hosted. */
  publish?: Publish
  /** Its strings are the markup of pages. */
  isTemplate?: boolean
}

type ScriptLink = NonNullable<Document['links']>[0]

const SCRIPT_ELEMENT = /<script\b[^]*?<\/script/gi

/** A `<link>` in a string may be a sample, unless a compiler has made the string of a component. */
function isMarkupOf({ origin: { file } }: Document, { url }: ScriptLink): boolean {
  if (!COMPONENT.test(file)) return false
  const markup = readTextOrNothing(file, MAX_SOURCE_BYTES).replace(SCRIPT_ELEMENT, '')
  const tags = markup.match(/<link\b[^<>]*>/gi) ?? []
  return tags.some(tag => tag.includes(url.split('&')[0]))
}

/** Publishes the site's own copy of a stylesheet, and gives its URL, or why there is none. */
async function selfHostLink(
  build: Build,
  url: string,
  publish: Publish,
): Promise<string | Problem | undefined> {
  if (!build.options.optimize || !build.project.optimizes || !mayBeSelfHosted(url)) return undefined
  const { hostLink } = await import('../site/optimize/script-links.ts')
  const hosted = await hostLink(url, build.workspace())
  if (!hosted || hosted instanceof Problem) return hosted
  return publishStylesheet(hosted, publish, build.project.assetQuery)
}

/** For the links in a framework's config. Gives the new URL of each that is self-hosted. */
export async function hostHeadLinks(
  build: Build,
  publish: Publish,
  logger: Logger,
): Promise<Map<string, string>> {
  const urls = new Map<string, string>()
  for (const link of build.project.headLinks ?? []) {
    const hosted = await selfHostLink(build, link.url, publish)
    if (hosted instanceof Problem) {
      logDiagnostics([downloadFault(link.url, hosted)], logger, build.workspace())
    } else if (hosted) {
      link.isHosted = true
      urls.set(link.url, hosted)
    }
  }
  return urls
}

async function linkEdits(
  build: Build,
  code: string,
  document: Document,
  { publish, isTemplate }: ScriptSettings,
): Promise<Edit[]> {
  const { hintEdits, spanOfLink } = await import('../../scan/script/link-urls.ts')
  const links = document.links!.filter(({ url }) => mayBeSelfHosted(url))
  const edits: Edit[] = []
  for (const link of links) {
    const isLink = link.isWholeString || isTemplate || isMarkupOf(document, link)
    const span = isLink ? spanOfLink(code, link.url, link.at!) : undefined
    const url = span && (await selfHostLink(build, link.url, publish!))
    if (url instanceof Problem) link.failure = { cause: url.message, remedy: url.remedy }
    if (typeof url !== 'string') continue
    link.isHosted = true
    edits.push({ ...span!, text: url })
  }
  const staysOnService = links.some(({ url, isHosted }) => !isHosted && url.includes('//fonts.'))
  const hasLeft = links.some(({ url, isHosted }) => isHosted && url.includes('//fonts.'))
  return hasLeft && !staysOnService ? [...edits, ...hintEdits(code, edits[0].text)] : edits
}

/** Gives nothing for a script that says nothing about fonts. */
export async function editScript(
  build: Build,
  code: string,
  id: string,
  settings: ScriptSettings,
): Promise<EditedScript | undefined> {
  const { options, project } = build
  const script = await readScript(code, id, options)
  const mayHost = settings.publish && options.optimize && project.optimizes
  if (!mayHost || !script?.document.links?.some(({ url }) => mayBeSelfHosted(url))) return script
  const ofLinks = await linkEdits(build, code, script.document, settings)
  return { ...script, edits: [...script.edits, ...ofLinks], hasLinks: true }
}
