// Each contender builds one font's site with Vite, and gives the CSS and files that a visitor would get.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { fromFile } from '@capsizecss/unpack/fs'
import { FontaineTransform } from 'fontaine'
import postcss from 'postcss'
import { build } from 'vite'
import steadyfont from '../dist/vite.mjs'
import { LIBERATION, NOTO, ROBOTO } from '../test/support/platforms.js'
import { packageFile } from './fonts.js'
import { nextFallbackOf } from './next-font.js'

const SYSTEM_FONTS = {
  'sans-serif': {
    Roboto: `${ROBOTO}/Roboto`,
    'Arial,Liberation Sans': `${LIBERATION}/LiberationSans`,
  },
  serif: {
    'Noto Serif': `${NOTO}/NotoSerif`,
    'Times New Roman,Liberation Serif': `${LIBERATION}/LiberationSerif`,
  },
  monospace: {
    'Droid Sans Mono': `${NOTO}/NotoMono`,
    'Courier New,Liberation Mono': `${LIBERATION}/LiberationMono`,
  },
}

/** Takes the web faces out of the CSS, so that a page can add them at the moment it chooses. */
function separate(css, files) {
  const root = postcss.parse(css)
  const faces = []
  root.walkAtRules('font-face', rule => {
    const value = Object.fromEntries(rule.nodes.map(node => [node.prop, node.value]))
    const url = /url\(["']?(\/[^"')]+)/.exec(value.src)?.[1]
    if (!url) return
    faces.push({
      family: value['font-family'].replace(/["']/g, ''),
      url,
      weight: value['font-weight'],
      style: value['font-style'],
      unicodeRange: value['unicode-range'],
    })
    rule.remove()
  })
  return { css: root.toString(), faces, files, gzipped: gzipSync(root.toString()).length }
}

async function buildSite(font, plugins, { rules = '', after = '' } = {}) {
  const root = fileURLToPath(new URL(`.tmp/${font.id}`, import.meta.url))
  mkdirSync(root, { recursive: true })
  writeFileSync(
    join(root, 'style.css'),
    `${rules}body{font-family:"${font.family}",${after}${font.generic}}.column{max-width:65ch}`,
  )
  writeFileSync(
    join(root, 'main.js'),
    [...font.sheets, './style.css'].map(file => `import ${JSON.stringify(file)}\n`).join(''),
  )
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins,
    build: { write: false, assetsInlineLimit: 0, rollupOptions: { input: join(root, 'main.js') } },
  })
  const css = output
    .filter(file => file.fileName.endsWith('.css'))
    .map(file => file.source)
    .join('')
  return separate(css, new Map(output.map(file => [`/${file.fileName}`, file.source])))
}

/** The published formula, given every advantage: the real bold and italic system faces, on every platform. */
async function oneScaleRules({ id, generic }) {
  const meanWidth = metrics => metrics.xWidthAvg / metrics.unitsPerEm
  let rules = ''
  for (const [weight, style, name] of [
    [400, 'normal', 'Regular'],
    [700, 'normal', 'Bold'],
    [400, 'italic', 'Italic'],
  ]) {
    const file = packageFile(`@fontsource/${id}/files/${id}-latin-${weight}-${style}.woff2`)
    for (const [families, stem] of Object.entries(SYSTEM_FONTS[generic])) {
      if (!existsSync(file) || !existsSync(`${stem}-${name}.ttf`)) continue
      const web = await fromFile(file)
      const scale = meanWidth(web) / meanWidth(await fromFile(`${stem}-${name}.ttf`))
      const share = units => `${((100 * Math.abs(units)) / web.unitsPerEm / scale).toFixed(2)}%`
      const sources = families
        .split(',')
        .flatMap(family => [...(name === 'Regular' ? [family] : []), `${family} ${name}`])
        .map(local => `local("${local}")`)
      rules +=
        `@font-face{font-family:Scaled;src:${sources};font-weight:${weight};font-style:${style};size-adjust:${(100 * scale).toFixed(2)}%;` +
        `ascent-override:${share(web.ascent)};descent-override:${share(web.descent)};line-gap-override:${share(web.lineGap)}}`
    }
  }
  return rules
}

/** The same files behind a link to another site, which `fetch` answers for. */
async function buildLinked(font) {
  const origin = 'https://fonts.example'
  const rules = font.sheets.map(sheet => `@import url(${origin}${pathToFileURL(sheet).pathname});`)
  const realFetch = globalThis.fetch
  globalThis.fetch = async url =>
    new Response(readFileSync(new URL(url.replace(origin, 'file://'))))
  const linking = buildSite({ ...font, sheets: [] }, [steadyfont()], { rules: rules.join('') })
  const built = await linking.finally(() => (globalThis.fetch = realFetch))
  const css = built.css.replace(/@import[^;]*;/g, '')
  return { ...(await buildSite(font, [])), css, gzipped: gzipSync(css).length }
}

export const CONTENDERS = {
  none: font => buildSite(font, []),
  fontaine: font => buildSite(font, [FontaineTransform.vite({ fallbacks: {} })]),
  'next-font': font => buildSite(font, [], nextFallbackOf(font)),
  'one-scale': async font =>
    buildSite(font, [], { rules: await oneScaleRules(font), after: 'Scaled,' }),
  simple: font => buildSite(font, [steadyfont({ fit: 'simple' })]),
  balanced: font => buildSite(font, [steadyfont()]),
  tight: font => buildSite(font, [steadyfont({ fit: 'tight' })]),
  linked: buildLinked,
  exact: font => buildSite(font, [steadyfont({ fit: 'exact', headScript: false })]),
}

/** Opens an empty page with the site's CSS. */
export async function openSite(browser, site, pageCss) {
  const page = await browser.newPage()
  await page.route('**/*', route => {
    const file = site.files.get(new URL(route.request().url()).pathname)
    return route.fulfill(
      file
        ? { body: Buffer.from(file) }
        : {
            contentType: 'text/html;charset=utf-8',
            body: `<!doctype html><style>${site.css}${pageCss}</style><body>`,
          },
    )
  })
  await page.goto('http://127.0.0.1/')
  return page
}
