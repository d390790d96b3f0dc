// The two Vite peers, each set up as someone who knows the page and the plugin's docs would.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { fontsourceMetadata } from '../real-pages/hosts.js'

const GOOGLE_URL = String.raw`(?:https:)?//fonts\.googleapis\.com/css[^"')]*`
const GOOGLE_LINK = new RegExp(`<link[^>]*${GOOGLE_URL}[^>]*>`, 'g')
const GOOGLE_IMPORT = new RegExp(String.raw`@import\s*(?:url\()?["']?${GOOGLE_URL}["']?\)?;`, 'g')
const GOOGLE_FILE = /gstatic\.com\/([\w-]+)\/.*-(\d00)-(normal|italic)\./
const NOT_TEXT = /<(script|style)\b.*?<\/\1>|<!--.*?-->/gs

/** The build runs in a copy of the template, so its source is free to edit. */
function editSource(edit) {
  for (const file of readdirSync('.', { recursive: true })) {
    if (!/\.(?:html|css)$/.test(file) || file.includes('node_modules')) continue
    writeFileSync(file, edit(readFileSync(file, 'utf8')))
  }
}

/** Its docs start from Google's present snippet, which asks for `swap`. */
export async function webfontDownloadFor() {
  const withSwap = url => (url.includes('display=') ? url : `${url}&display=swap`)
  const decoded = url => url.replaceAll('&amp;', '&')
  editSource(text => text.replace(new RegExp(GOOGLE_URL, 'g'), url => withSwap(decoded(url))))
  const { webfontDownload } = await import('vite-plugin-webfont-dl')
  return webfontDownload([], { throwError: true, cache: false })
}

/** In both cases, for `text-transform`. */
async function charactersOf(pages) {
  const { parse } = await import('parse5')
  const textOf = ({ value = '', attrs = [], childNodes = [] }) => {
    const shown = attrs.filter(({ name }) => ['placeholder', 'value'].includes(name))
    return value + [...shown, ...childNodes].map(textOf).join('')
  }
  const text = pages.map(html => textOf(parse(html.replace(NOT_TEXT, '')))).join('')
  return [...new Set(text.toUpperCase() + text.toLowerCase())].filter(letter => letter >= ' ')
}

function googleFacesIn(fontUrls) {
  const matches = fontUrls.map(url => GOOGLE_FILE.exec(url)).filter(Boolean)
  const faces = matches.map(([, id, weight, style]) => {
    const { family, fontName } = fontsourceMetadata(id)
    return { family: family ?? fontName, weight: Number(weight), style }
  })
  // An icon font keeps its link, which also brings its class.
  return faces.filter(({ family }) => !family.startsWith('Material Icons'))
}

/** It reads no links. So they go, and it is told each face that the page was seen to ask for. */
export async function fontlessFor({ texts, fontUrls }) {
  editSource(text => text.replace(GOOGLE_LINK, '').replace(GOOGLE_IMPORT, ''))
  const faces = googleFacesIn(fontUrls)
  const glyphs = await charactersOf(texts())
  const families = [...new Set(faces.map(face => face.family))].map(name => {
    const used = faces.filter(face => face.family === name)
    const isUsed = font =>
      used.some(({ weight, style }) => weight === Number(font.weight) && style === font.style)
    return {
      name,
      provider: 'google',
      weights: [...new Set(used.map(face => face.weight))],
      styles: [...new Set(used.map(face => face.style))],
      subsets: ['latin'],
      glyphs,
      global: true,
      preload: (_, font) => isUsed(font),
    }
  })
  const { fontless } = await import('fontless')
  // With no default weights, it adds no font that the template did not load.
  return fontless({ provider: 'google', defaults: { weights: [] }, families })
}
