// A font that we found, but that a browser will look for in another place.
import type { Finding } from './finding.ts'
import type { Site, Workspace } from './site.ts'
import { join } from 'node:path'
import { PAGE } from '../common/file-kinds.ts'
import { pathOfUrl, servedFolders } from '../io/locate.ts'

function slashAdvice(family: string, url: string): string {
  const fromTop = url.replace(/^(?:\.\/)?/, '/')
  return (
    `"${family}" will probably not load: ${url} is in the public folder, but a browser looks for ` +
    `it from the built stylesheet's folder. Write ${fromTop}.`
  )
}

export function adviceOnUrls(sites: Site[], { facts, options }: Workspace): Finding[] {
  if (!facts.movesStylesheets || options.resolvePath) return []
  const served = servedFolders(facts)
  const staysInPlace = (file: string): boolean =>
    PAGE.test(file) || served.some(folder => file.startsWith(join(folder, '/')))

  return sites.flatMap(({ families, byDocument }) =>
    families.flatMap(({ declared, files }): Finding[] => {
      const { family, document, position, origin } = declared
      if (document?.kind !== 'css' || staysInPlace(origin.file)) return []
      const lacksSlash = (url: string): boolean =>
        !url.startsWith('/') && served.some(folder => files.includes(join(folder, pathOfUrl(url))))
      const parts = byDocument.get(document.id)?.scanned.parts ?? []
      const urls = parts.flatMap(({ sheet }) => sheet.faces).flatMap(({ face }) => face.urls)
      const url = urls.find(lacksSlash)
      if (!url) return []
      const message = slashAdvice(family, url)
      return [{ code: 'url-lacks-slash', level: 'advice', message, family, position }]
    }),
  )
}
