import type { Head } from '../hosts/head.ts'
import type { Options } from '../options/types.ts'
import { resolve } from 'node:path'
import { buildHead } from '../hosts/head.ts'
import { FONT_FOLDER } from '../hosts/webpack/fonts.ts'
import { webpackPlugin } from '../hosts/webpack/plugin.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'

interface Context {
  siteDir: string
  baseUrl: string
  siteConfig: {
    staticDirectories: string[]
    stylesheets: (string | { href: string })[]
    headTags: { tagName: string; attributes?: Record<string, unknown> }[]
  }
}

export default function steadyfont(
  { siteDir, baseUrl, siteConfig }: Context,
  given?: unknown,
): { name: string } {
  const options = checkOptions(given as Options, { id: anything })
  const project = {
    root: siteDir,
    publicFolders: siteConfig.staticDirectories.map(folder => resolve(siteDir, folder)),
  }
  const hrefs = [
    ...siteConfig.stylesheets.map(sheet => (typeof sheet === 'string' ? sheet : sheet.href)),
    ...siteConfig.headTags
      .filter(({ attributes }) => attributes?.rel === 'stylesheet')
      .map(({ attributes }) => attributes!.href),
  ]
  const plugin = {
    name: 'steadyfont',
    loadContent: (): Promise<Head> =>
      buildHead(options, project, {
        hrefs,
        urlOf: ({ name }) => `${baseUrl}${FONT_FOLDER}/${name}`,
      }),
    injectHtmlTags: ({ content: { links, css } }: { content: Head }) => ({
      headTags: [
        ...links.map(attributes => ({ tagName: 'link', attributes })),
        ...(css ? [{ tagName: 'style', innerHTML: css }] : []),
      ],
    }),
    configureWebpack: (_: unknown, isServer: boolean) => ({
      plugins: [
        webpackPlugin(options, {
          ...project,
          writesHead: true,
          dropsUnusedFaces: true,
          modulesOnly: isServer,
        }),
      ],
    }),
  }
  return plugin
}
