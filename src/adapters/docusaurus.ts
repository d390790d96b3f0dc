import type { BuildProject } from '../core/documents/project.ts'
import type { Head } from '../scan/html/head.ts'
import type { Options } from '../options/types.ts'
import { resolve } from 'node:path'
import { CONSOLE } from '../core/diagnostics/logger.ts'
import { headFor, linksAmong } from './framework-head.ts'
import { createInstance, NAME } from './instance.ts'
import { finishRenderedSite } from './rendered-pages.ts'
import { webpackPlugin } from './webpack/plugin.ts'
import { FONT_FOLDER } from './webpack/urls.ts'

type Attributes = Record<string, unknown>

export interface DocusaurusContext {
  siteDir: string
  outDir?: string
  baseUrl: string
  siteConfig: {
    staticDirectories: string[]
    stylesheets: (string | Attributes)[]
    headTags: { tagName: string; attributes?: Attributes }[]
  }
}

function tagsFor({ links, css }: Head): object[] {
  const linkTags = links.map(attributes => ({ tagName: 'link', attributes }))
  return [...linkTags, ...(css ? [{ tagName: 'style', innerHTML: css }] : [])]
}

export function docusaurusPlugin(context: DocusaurusContext, options: Options): { name: string } {
  const { siteDir, outDir, baseUrl, siteConfig } = context
  const stylesheets = siteConfig.stylesheets.map(sheet => {
    return { rel: 'stylesheet', ...(typeof sheet === 'string' ? { href: sheet } : sheet) }
  })
  const tags = siteConfig.headTags.map(({ attributes = {} }) => attributes)
  const publicFolders = siteConfig.staticDirectories.map(folder => resolve(siteDir, folder))
  const project: BuildProject = {
    root: siteDir,
    publicFolders,
    outputFolders: outDir ? [outDir] : [],
    // The dev server sends them as they are.
    editableFolders: process.env.NODE_ENV === 'production' ? publicFolders : [],
    head: 'framework',
    headLinks: linksAmong([...stylesheets, ...tags]),
  }

  const { inform } = CONSOLE
  const late = { preloadsLater: true, publicFiles: new Map(), serverFiles: new Map() }
  const instance = createInstance(options, { project, inform, dropsUnusedFaces: true, ...late })
  const hooks = {
    loadContent: () => headFor(options, project, `${baseUrl}${FONT_FOLDER}/`),
    injectHtmlTags: ({ content }: { content: Head }) => ({
      headTags: tagsFor(content),
      preBodyTags: content.script ? [{ tagName: 'script', innerHTML: content.script }] : [],
    }),
    configureWebpack: () => ({ plugins: [webpackPlugin(instance)] }),
    postBuild({ outDir: folder }: { outDir: string }): Promise<void> {
      const output = { folder, url: baseUrl, assets: `${FONT_FOLDER}/` }
      return finishRenderedSite(instance, project, { ...output, edits: 'links' }, CONSOLE)
    },
  }
  return { name: NAME, ...hooks }
}
