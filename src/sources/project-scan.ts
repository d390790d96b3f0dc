import type { Site } from '../css/site.ts'
import type { Stylesheet } from '../css/stylesheet.ts'
import type { Project } from './locate.ts'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseFontServiceUrl } from '../css/font-service.ts'
import { findHtmlStyles } from '../css/html.ts'
import { describeSite, joinSites } from '../css/site.ts'
import { mayConcernFonts, parseStylesheet } from '../css/stylesheet.ts'
import { MEGABYTE } from '../common/limits.ts'
import { Problem } from '../common/problem.ts'
import { ancestorsOf } from './cache.ts'
import { isFile, listFiles, sizeOfFile } from './files.ts'
import { findInPackages } from './locate.ts'

export interface ProjectScan {
  site: Site
  /** By their text, so that one that reaches the bundler unchanged is not parsed again. */
  sheets: Map<string, Stylesheet>
  /** The files that declare fonts. */
  files: string[]
  /** The keys of the families that they declare. A font package that is merely installed declares none. */
  declared: Set<string>
  /** Every file of the project. */
  sources: string[]
}

const STYLESHEET = /\.(?:css|pcss|postcss|scss|less)$/i
const MARKUP = /\.(?:html?|ejs|vue|svelte|astro)$/i
const NOT_SOURCE = /^(?:\..*|node_modules|dist(?:-.*)?|build|out|coverage|storybook-static)$/
const MAX_SCANNED_BYTES = 32 * MEGABYTE

export function isScanned(file: string): boolean {
  return STYLESHEET.test(file) || MARKUP.test(file)
}

function readText(file: string): string {
  try {
    return sizeOfFile(file)! <= MAX_SCANNED_BYTES ? readFileSync(file, 'utf8') : ''
  } catch {
    // If the site uses the file, the bundler will say that it cannot be read.
    return ''
  }
}

/** Scripts import these, so no stylesheet of the project leads to them. */
function fontPackageFamilies(root: string): string[] {
  const manifest = ancestorsOf(root)
    .map(folder => join(folder, 'package.json'))
    .find(isFile)
  const names = manifest
    ? readText(manifest).match(/(?<=")(?:@fontsource[\w-]*\/|typeface-|@openfonts\/)[\w-]+(?=")/g)
    : undefined
  return (names ?? []).flatMap(
    name =>
      /font-family:\s*['"]([^'"]+)/.exec(
        readText(findInPackages(`${name}/index.css`, root) ?? ''),
      )?.[1] ?? [],
  )
}

/**
 * Reads the project's own styles before any is built. A bundler hands stylesheets over one by one and in no fixed order,
 * so this is how each can be edited in the light of the others, with the same result every time.
 */
export function scanProject({ root, outputFolders = [] }: Project): ProjectScan {
  const sheets = new Map<string, Stylesheet>()
  const linked: string[] = []
  const files: string[] = []
  const sources = listFiles(
    root,
    (folder, name) => !NOT_SOURCE.test(name) && !outputFolders.includes(folder),
  )

  for (const file of sources.filter(isScanned)) {
    const text = readText(file)
    if (!mayConcernFonts(text)) continue
    if (/@font-face|\/\/fonts\./.test(text)) files.push(file)
    const markup = MARKUP.test(file) ? findHtmlStyles(text) : undefined
    linked.push(
      ...(markup?.links
        .flatMap(({ href }) => parseFontServiceUrl(href)?.families ?? [])
        .map(({ family }) => family) ?? []),
    )
    for (const css of markup?.blocks.map(({ start, end }) => text.slice(start, end)) ?? [text]) {
      try {
        sheets.set(css, parseStylesheet(css))
      } catch (error) {
        // It gets its warning if it is ever built.
        if (!(error instanceof Problem)) throw error
      }
    }
  }
  const site = describeSite([...sheets.values()], linked)
  const installed = describeSite([], fontPackageFamilies(root))
  return {
    site: joinSites(installed, site),
    sheets,
    files,
    declared: new Set(site.families.keys()),
    sources,
  }
}
