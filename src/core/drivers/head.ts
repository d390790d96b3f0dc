// What a site's own code or its framework puts in the head: self-hosted fonts, and the script.
import type { Publish } from '../../io/assets.ts'
import type { Head } from '../../scan/html/head.ts'
import type { DeclareUrl } from '../../self-host/modules.ts'
import type { Build } from './build.ts'
import { familyKey } from '../../common/faces.ts'
import { externalFontsOf, namesInOptions, wantsScript } from '../../families/names.ts'
import { hashesOf } from '../../scan/html/hashes.ts'
import { printHead } from '../../scan/html/head.ts'
import { filesOf, renderCss, renderHead, renderLinks } from '../../self-host/render.ts'
import { generalPattern, scriptFor } from '../plan/head-script.ts'
import { servedFamilies } from '../site/workspace.ts'
import { headSite } from './steps.ts'
import { surveyOf } from './survey.ts'

/**
 * It stands in a string of a server's code, until the links for its pages are known. It is an
 * element, so that a page would show nothing if it stayed.
 */
export const PLACE_FOR_LINKS = '<meta name=steadyfont-preloads>'

export const VIRTUAL_MODULE: RegExp = /^virtual:steadyfont(?:\/server|\/head)?$/

/** It is needed before the site is built, so names that follow no pattern come from the source. */
export async function scriptOf(build: Build): Promise<string> {
  const { options } = build
  if (generalPattern(options)) return scriptFor(options, [])
  const outlines = [(await surveyOf(build)).outline, await headSite(build)]
  const declared = outlines.flatMap(({ styles }) => [...styles.families.values()])
  return scriptFor(options, [...declared, ...namesInOptions(options)])
}

/** What a framework puts in the head of every page. */
export async function headOf(build: Build, publish: Publish): Promise<Head> {
  const { options } = build
  const { families, selfHosted } = await headSite(build)
  const external = new Set(externalFontsOf(options).map(({ family }) => familyKey(family)))
  const rulesOf = (isExternal: boolean): string =>
    families
      .filter(({ declared }) => external.has(familyKey(declared.family)) === isExternal)
      .map(({ rules }) => rules)
      .join('')
  const served = selfHosted.families.map(each => each.served)
  const settings = { isInline: options.inlineRules, moreRules: rulesOf(false) }
  const { links, css } = renderHead(served, publish, settings)
  const script = wantsScript(options) ? await scriptOf(build) : ''
  return { links, css: css + rulesOf(true), script }
}

/** The preloads of the `fonts` option, for a framework that has no other way to add them. */
export async function optionLinks(build: Build, publish: Publish): Promise<Head['links']> {
  return renderLinks(await servedFamilies(build.workspace()), publish)
}

/** Emits the self-hosted fonts, and fails if one cannot be had. */
export async function publishFonts(build: Build, publish: Publish): Promise<void> {
  for (const file of filesOf(await servedFamilies(build.workspace()))) publish(file)
  if (build.project.head === 'framework') await headOf(build, publish)
}

/** The rules of the self-hosted fonts, for a build that has no stylesheet to put them in. */
export async function selfHostedCss(build: Build, publish: Publish): Promise<string> {
  return renderCss(await servedFamilies(build.workspace()), publish)
}

async function headModule(build: Build, publish: Publish): Promise<string> {
  const head = await headOf(build, publish)
  const { takesHashes, preloadsLater } = build.project
  const hashOf = (text?: string): string | undefined =>
    text && takesHashes ? hashesOf(text)[0] : undefined
  const preloads = preloadsLater ? PLACE_FOR_LINKS : ''
  const hashes = { takesHashes, styleHash: hashOf(head.css), scriptHash: hashOf(head.script) }
  return `export default ${JSON.stringify({ ...head, ...hashes, html: printHead(head), preloads })}`
}

export async function moduleCode(
  build: Build,
  id: string,
  publish: Publish,
  declare?: DeclareUrl,
): Promise<string> {
  if (id.endsWith('/head')) return headModule(build, publish)
  build.isModuleImported = true
  const { renderModule, renderServerModule } = await import('../../self-host/modules.ts')
  const families = await servedFamilies(build.workspace())
  if (id.endsWith('/server')) return renderServerModule(families)
  const declareUrl: DeclareUrl = (asset, variable) =>
    `const ${variable} = ${JSON.stringify(publish(asset))}`
  return renderModule(families, await scriptOf(build), declare ?? declareUrl)
}
