// The fonts and links that stand where `optimize` cannot edit them.
import type { OptimizeSettings } from '../../../options/optimize.ts'
import type { FamilyDeclaration } from '../declarations.ts'
import type { Outline } from '../outline.ts'
import type { Workspace } from '../workspace.ts'
import type { Omission, OptimizedSite } from './types.ts'
import { applyEdits } from '../../../common/edits.ts'
import { Problem } from '../../../common/problem.ts'
import { isIgnored } from '../../../families/names.ts'
import { hostOf } from '../../../io/locate.ts'
import { mayBeSelfHosted } from '../../../scan/css/font-service.ts'

/** Whether it is an element or an import, and not one that a script or a template writes. */
function isWrittenOut({ document, linkUrl }: FamilyDeclaration, { documents }: Outline): boolean {
  const { page, parts = [] } = documents.find(each => each.document === document) ?? {}
  const imports = document?.kind === 'script' ? [] : parts.flatMap(({ sheet }) => sheet.imports)
  const hrefs = page?.linkElements.map(({ attributes }) => attributes.href) ?? []
  return [...hrefs, ...imports.map(({ url }) => url)].includes(linkUrl)
}

export function omissionsOf(
  outline: Outline,
  { selfHost, convert, cut, swap }: OptimizeSettings,
  { options, project }: Workspace,
): Omission[] {
  const byDocument = new Map(outline.documents.map(each => [each.document, [each]]))
  return outline.declared.flatMap((declared): Omission | [] => {
    const { family, document, position, linkUrl: url } = declared
    if (!document || !position || isIgnored(family, options)) return []
    if (url === undefined) {
      const isOutOfReach =
        (document.readOnly && !document.standsAlone) || document.kind === 'script'
      return isOutOfReach && (convert || cut || swap)
        ? { kind: 'face-not-editable', family, position }
        : []
    }
    if (!selfHost || !mayBeSelfHosted(url)) return []
    const { isHosted, failure } = document.links?.find(link => link.url === url) ?? {}
    if (failure) {
      return {
        kind: 'download',
        url,
        position,
        problem: new Problem(failure.cause, failure.remedy),
      }
    }
    // A framework's adapter edits what its templates and its config are compiled or rendered to.
    const isInHead =
      document.id.startsWith('template:') || project.headLinks?.some(link => link.url === url)
    if (isHosted || (project.preloadsLater && isInHead)) return []
    const documents = byDocument.get(document) ?? []
    if (!isWrittenOut(declared, { ...outline, documents })) {
      return { kind: 'link-in-script', url, position }
    }
    if (document.readOnly && !document.standsAlone) {
      return { kind: 'link-not-editable', url, position }
    }
    return document.isEarly && project.isBaseUnknown ? { kind: 'base-unknown', url, position } : []
  })
}

/** Those that stylesheets and scripts still name. Each page's own text is searched by itself. */
export function hostsInUse(
  { documents }: Outline,
  byDocument: OptimizedSite['byDocument'],
): string[] {
  const urls = documents.flatMap(({ document: { id, kind, text, links = [] } }) => {
    const edited = kind === 'html' ? '' : applyEdits(text, byDocument.get(id)?.edits ?? [])
    const loaded = edited.match(/(?<=(?:url\(|@import)\s*["']?)(?:https?:)?\/\/[\w.-]+/gi) ?? []
    return [...loaded, ...links.filter(({ isHosted }) => !isHosted).map(({ url }) => url)]
  })
  return [...new Set(urls.flatMap(url => hostOf(url) ?? []))]
}
