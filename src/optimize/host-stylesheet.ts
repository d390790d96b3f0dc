// Makes the site's own copy of a font stylesheet on another host, with all that it imports.
import type { Edit } from '../common/edits.ts'
import type { Context } from '../families/context.ts'
import type { Asset } from '../io/assets.ts'
import type { Stylesheet } from '../scan/css/stylesheet.ts'
import type { Token } from '../scan/css/tokens.ts'
import type { LoadedFace, Rewrite } from './rewrite-faces.ts'
import { join } from 'node:path'
import { applyEdits, moveEdits } from '../common/edits.ts'
import { MAX_IMPORT_DEPTH } from '../common/limits.ts'
import { Problem } from '../common/problem.ts'
import { downloadStylesheet } from '../families/linked-fonts.ts'
import { isIgnored } from '../families/names.ts'
import { stylesheetAsset } from '../io/assets.ts'
import { mayBeSelfHosted } from '../scan/css/font-service.ts'
import { parseStylesheet } from '../scan/css/stylesheet.ts'
import { quote, readTokens, urlOf } from '../scan/css/tokens.ts'
import { FILE_SCHEME } from '../self-host/render.ts'

/** A stylesheet as a page gets it. */
export interface LoadedSheet {
  sheet: Stylesheet
  faces: LoadedFace[]
  /** Those of the links and imports that lead to it. */
  conditions: string[]
}

export interface HostedSheet extends Pick<Rewrite, 'outcomes'> {
  asset: Asset
  /** The files that it refers to, and that those do. */
  assets: Asset[]
  /** In the order of the cascade. */
  sheets: LoadedSheet[]
  /** The URLs that it takes the place of. */
  urls: string[]
  /** Its rules, if they are faces and nothing else, and so can stand anywhere in a stylesheet. */
  faceRules?: string
}

export interface HostContext extends Context {
  rewrite: (sheet: Stylesheet, file: string) => Promise<Rewrite>
}

const NOT_RELATIVE = /^(?:[a-z][\w+.-]*:|#|$)/i
const MAP_COMMENT = /\/\*[#@] sourceMappingURL=[^*]*\*\//g
const COMMENT = /\/\*[^]*?\*\//g
// It could end a <style>, or be read in another encoding there.
const UNSAFE_INLINE = /[^\t\n\r -;=-~]/

function urlTokensIn(tokens: Token[], inImageSet: boolean = false): [Token, string][] {
  return tokens.flatMap((token): [Token, string][] => {
    const url = inImageSet && token.type === 'string' ? token.text : urlOf(token)
    if (url !== undefined) return [[token, url]]
    return urlTokensIn(token.children, token.text.endsWith('image-set'))
  })
}

/** Pictures, and whatever else is no font, stay where they are. */
function withAbsoluteUrls(written: string, base: string): string {
  const css = written.replace(/^\uFEFF/, '').replace(MAP_COMMENT, '')
  const imports = parseStylesheet(css).imports.map(({ start, end, url }): [Token, string] => [
    readTokens(css, start + '@import'.length, end)[0],
    url,
  ])
  const byStart = new Map(
    [...urlTokensIn(readTokens(css)), ...imports].map(each => [each[0].start, each]),
  )
  const edits = [...byStart.values()].flatMap(([{ start, end }, url]) => {
    const absolute = !NOT_RELATIVE.test(url) && URL.parse(url, base)?.href
    return absolute ? { at: start, end, text: `url(${quote(absolute)})` } : []
  })
  return applyEdits(css, edits)
}

/** The same `@import`, with its layer and its conditions, for a stylesheet of ours. */
export function importOf(asset: Asset, css: string, start: number, end: number): Edit {
  const [target] = readTokens(css, start + '@import'.length, end)
  const text = `@import url("${FILE_SCHEME}${asset.name}")${css.slice(target.end, end)}`
  return { at: start, end, text }
}

function faceRulesOf({ css, faces }: Stylesheet, edits: Edit[]): string | undefined {
  const spans = faces.map(({ start, end = start }) => ({ at: start, end, text: '' }))
  if (applyEdits(css, spans).replace(COMMENT, '').trim()) return undefined
  const rules = spans.map(({ at, end }) => {
    const own = edits.filter(edit => at < edit.at && edit.at <= end)
    return `\n${applyEdits(css.slice(at, end), moveEdits(own, -at))}`
  })
  const text = rules.join('')
  return UNSAFE_INLINE.test(text) ? undefined : text
}

/**
 * Gives nothing for a stylesheet with no font to self-host. Throws a Problem unless all of it can
 * be had, since a link that is half gone would still tell the service of each visitor.
 */
export async function hostStylesheet(
  url: string,
  context: HostContext,
  importers: string[] = [],
): Promise<HostedSheet | undefined> {
  if (!mayBeSelfHosted(url) || importers.includes(url)) return undefined
  if (importers.length > MAX_IMPORT_DEPTH) {
    throw new Problem('it has too many imports within imports', 'Link to the last one directly.')
  }
  const fetched = await downloadStylesheet(url, context)
  const sheet = parseStylesheet(withAbsoluteUrls(fetched.bytes.toString(), fetched.url))
  const { css, faces, imports } = sheet
  if (faces.some(({ face }) => face.urls.some(each => !/^(?:https?|data):/i.test(each)))) {
    throw new Problem('it names a font that is not on the web', 'Serve the font yourself.')
  }

  const inner = await Promise.all(
    imports.map(each => hostStylesheet(each.url, context, [...importers, url])),
  )
  const hosted = imports.flatMap((rule, at) => (inner[at] ? { rule, ...inner[at] } : []))
  const hasFonts = faces.some(
    ({ face }) => face.urls.length > 0 && !isIgnored(face.family, context.options),
  )
  if (!hasFonts && hosted.length === 0) return undefined

  const rewrite = await context.rewrite(sheet, join(context.project.root, 'linked.css'))
  if (rewrite.failures.length > 0) throw rewrite.failures[0].problem
  const ofImports = hosted.map(({ asset, rule }) => importOf(asset, css, rule.start, rule.end))
  const imported = hosted.flatMap(({ sheets, rule }) =>
    sheets.map(each => ({ ...each, conditions: [...rule.conditions, ...each.conditions] })),
  )
  return {
    asset: stylesheetAsset(applyEdits(css, [...ofImports, ...rewrite.edits])),
    assets: [...hosted.flatMap(({ asset, assets }) => [asset, ...assets]), ...rewrite.assets],
    sheets: [...imported, { sheet, faces: rewrite.faces, conditions: [] }],
    outcomes: [...hosted.flatMap(({ outcomes }) => outcomes), ...rewrite.outcomes],
    urls: [url, ...hosted.flatMap(({ urls }) => urls)],
    faceRules: faceRulesOf(sheet, rewrite.edits),
  }
}
