import type { FontMetrics } from '../hosts/nuxt/font-metrics.ts'
import type { Options } from '../options/types.ts'
import { posix, resolve } from 'node:path'
import { buildHead } from '../hosts/head.ts'
import { withFontMetrics } from '../hosts/nuxt/font-metrics.ts'
import { vitePlugin } from '../hosts/vite/plugin.ts'
import { webpackPlugin } from '../hosts/webpack/plugin.ts'
import { checkOptions } from '../options/check.ts'

interface Folders {
  rootDir: string
  dir?: { public?: string }
}

interface Nuxt {
  options: Folders & {
    _layers: { config: Folders }[]
    builder?: unknown
    steadyfont?: Options
    fontMetrics?: FontMetrics
    app: {
      baseURL: string
      buildAssetsDir: string
      cdnURL?: string
      head: { link?: { rel?: string; href?: unknown }[]; style?: object[] }
    }
    nitro: { virtual?: Record<string, () => string>; plugins?: string[] }
    vite: { plugins?: unknown[] }
  }
  hook: (name: string, handler: (configs: { name?: string; plugins: unknown[] }[]) => void) => void
}

/** Nuxt inlines some stylesheets itself, so a page gets only the faces that it lacks. */
function serverPlugin(faces: Map<string, string[]>): string {
  const rules = [...new Set([...faces].sort().flatMap(([, texts]) => texts))]
  return `const rules = ${JSON.stringify(rules.map(css => ({ css, name: /font-family:"((?:[^"\\]|\\.)*)"/.exec(css)![1] })))};
export default app => app.hooks.hook('render:html', (html) => {
  const declared = html.head.join('').match(/@font-face\\s*{[^}]*/g) ?? [];
  const css = rules.filter(({ name }) => !declared.some(rule => rule.includes(name))).map(rule => rule.css).join('');
  if (css) html.head.push('<style>' + css + '</style>');
})`
}

async function setUp(inline: Options | undefined, nuxt: Nuxt): Promise<void> {
  const { rootDir, _layers, app, nitro, vite, builder } = nuxt.options
  const options = withFontMetrics(
    checkOptions({ ...nuxt.options.steadyfont, ...inline }),
    nuxt.options.fontMetrics,
  )
  // Nuxt serves these itself, and leaves Vite's publicDir empty.
  const project = {
    root: rootDir,
    publicFolders: [nuxt.options, ..._layers.map(layer => layer.config)].map(layer =>
      resolve(layer.rootDir, layer.dir?.public ?? 'public'),
    ),
  }
  if (/webpack|rspack/.test(String(builder))) {
    for (const name of ['webpack:config', 'rspack:config']) {
      nuxt.hook(name, configs =>
        configs.forEach(config =>
          config.plugins.push(
            webpackPlugin(options, { ...project, modulesOnly: config.name === 'server' }),
          ),
        ),
      )
    }
    return
  }

  const assetsUrl = app.cdnURL
    ? `${app.cdnURL.replace(/\/$/, '')}${posix.join('/', app.buildAssetsDir, '/')}`
    : posix.join(app.baseURL, app.buildAssetsDir, '/')
  const hrefs = (app.head.link ?? [])
    .filter(link => link.rel === 'stylesheet')
    .map(link => link.href)
  const { links, css } = await buildHead(options, project, {
    hrefs,
    withExternal: true,
    urlOf: ({ name }) => assetsUrl + name,
  })
  app.head.link = [...links, ...(app.head.link ?? [])]
  if (css) app.head.style = [{ innerHTML: css }, ...(app.head.style ?? [])]

  const faces = new Map<string, string[]>()
  ;(vite.plugins ??= []).push(
    vitePlugin(options, {
      ...project,
      assetsUrl,
      writesHead: true,
      writesExternal: true,
      onEdit(id, { families }) {
        // A component's or a conditional rule's fonts are not on every page, so their faces stay with them.
        if (!id.includes('?'))
          faces.set(
            id,
            families
              .filter(({ placement }) => !placement.isNested)
              .map(({ insertion }) => insertion.text)
              .filter(Boolean),
          )
      },
    }),
  )
  // Nitro takes a plugin's name for a path, though no file has to be there.
  const plugin = posix.join(rootDir, 'steadyfont-faces.mjs')
  nitro.virtual = { ...nitro.virtual, [plugin]: () => serverPlugin(faces) }
  nitro.plugins = [...(nitro.plugins ?? []), plugin]
}

export default Object.assign(
  (options: Options | undefined, nuxt: unknown): Promise<void> => setUp(options, nuxt as Nuxt),
  {
    getMeta: async (): Promise<{ name: string; configKey: string }> => ({
      name: 'steadyfont',
      configKey: 'steadyfont',
    }),
  },
)
