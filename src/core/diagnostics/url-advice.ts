// Advice on the URLs by which a site loads its fonts.
import type { Site } from '../site/site.ts'
import type { PendingDiagnostic } from './pending.ts'
import { join } from 'node:path'
import { PAGE } from '../../common/file-kinds.ts'
import { ICON_FONT } from '../../families/fit-declared.ts'
import { pathOfUrl, servedFolders } from '../../io/locate.ts'
import { facesIn } from '../documents/document.ts'

/** A relative URL of a public file leads nowhere once the bundler has moved the stylesheet. */
export function adviceOnUrls(site: Site): PendingDiagnostic[] {
  const { project, options } = site
  if (!project.movesStylesheets || options.resolvePath) return []
  const served = servedFolders(project)
  const staysInPlace = (file: string): boolean =>
    PAGE.test(file) || served.some(folder => file.startsWith(join(folder, '/')))

  return site.families.flatMap(({ declared, files }): PendingDiagnostic[] => {
    const { family, document, position, origin } = declared
    if (document?.kind !== 'css' || staysInPlace(origin.file)) return []
    const lacksSlash = (url: string): boolean =>
      !url.startsWith('/') && served.some(folder => files.includes(join(folder, pathOfUrl(url))))
    const parsed = site.byDocument.get(document.id)?.parsed
    const url = parsed && facesIn(parsed).flatMap(({ urls }) => urls.filter(lacksSlash))[0]
    if (!url) return []
    const message =
      `"${family}" will probably not load: ${url} is in the public folder, but a browser looks ` +
      `for it from the built stylesheet's folder. Write ${url.replace(/^(?:\.\/)?/, '/')}.`
    return [{ code: 'url-lacks-slash', level: 'advice', message, family, position }]
  })
}

/** A stand-in needs its name in the linked stylesheet's stacks, which a release may change. */
export function adviceOnVersions(site: Site, hosted: Set<string>): PendingDiagnostic[] {
  const { families, project, options } = site
  if (options.iconStandIns === false || !(project.head === 'build' || project.builtFiles)) return []
  return families.flatMap(({ declared, skipped, hasOverride }): PendingDiagnostic[] => {
    const { family, position, unpinnedUrl } = declared
    if (!unpinnedUrl || hosted.has(unpinnedUrl) || skipped !== ICON_FONT || hasOverride) return []
    const message =
      `The icons of "${family}" get no stand-in, since ${unpinnedUrl} follows the latest ` +
      'release, whose rules may change. Put a version in the URL.'
    return [{ code: 'version-not-pinned', level: 'advice', message, family, position }]
  })
}
