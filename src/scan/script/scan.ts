// Parses a script, and gathers what each of its texts says.
import type { Text } from './syntax/texts.ts'
import type { ScriptScan } from './types.ts'
import { asData } from './data.ts'
import { declaredFaces, facesInCss } from './faces.ts'
import { filledText } from './fill.ts'
import { importsInCss, linksInText, linksInUnparsed, loaderLinks } from './links.ts'
import { isMarkup, withoutElementText } from './markup.ts'
import { namesIn } from './names.ts'
import { isShownToVisitors } from './places/elements.ts'
import { roleFinder } from './roles.ts'
import { parseScript } from './syntax/parse.ts'
import { readScript } from './syntax/script.ts'
import { findTexts } from './syntax/texts.ts'

const MAY_LOAD_FONTS = /@font-face|@import|\/\/|\.(?:p?css|postcss|s[ac]?ss|less|styl)/i

// Signs that a script may notice what a stack says.
const LOOKS_AT_FONTS = [
  // A probe sets some text in a font and measures it, to learn whether that font has come.
  /\b(?:(?:offset|client|scroll)Width|get\w*ClientRects?)\b/,
  /\b(?:getComputedStyle|computedStyleMap|outerHTML|renderTo(?:String|StaticMarkup))\b/,
  // An element's style as a whole, or its font.
  /(?<![pP]rops)\.style\b(?!\??\.\w)|\bgetAttribute\(["']style/,
  /\.style\??\.(?:font(?:Family)?\b|getPropertyValue|cssText(?!\s*=[^=]))/,
  /\bfontFamily\s*[!=]=/,
]

function byPosition(a: { at: number }, b: { at: number }): number {
  return a.at - b.at
}

function scanParsed(code: string, file: string, written: string): ScriptScan {
  const script = readScript(parseScript(code, file), code, file)
  const texts = findTexts(script)
  const rolesOf = roleFinder(script, texts)
  const faces = declaredFaces(script)
  const faceNames = new Set(faces.map(face => face.familyNode))
  const links = loaderLinks(script)
  const imports: string[] = []
  const scan: ScriptScan = { css: '', faces: [], links: [], names: [], data: [], computed: [] }
  const isLeftAlone = LOOKS_AT_FONTS.some(sign => sign.test(written))

  function readStacks(text: Text): void {
    const names = namesIn(text, rolesOf(text), code)
    for (const name of names) {
      const { family, at, mayBeWebFont, stack } = name
      if (isLeftAlone) scan.data.push({ family, at, mayBeWebFont, leadsStack: stack[0] === family })
      else scan.names.push(name)
    }
    if (names.length === 0) scan.data.push(...asData(script, text))
  }

  function readLoads(text: Text): void {
    const filled = filledText(script, text)
    const isHtml = isMarkup(filled.value) || rolesOf(text).some(role => role.kind === 'markup')
    const live = isHtml ? { ...filled, value: withoutElementText(filled.value) } : filled
    const { rules, rest } = importsInCss(live)
    imports.push(...rules)
    faces.push(...facesInCss(live))
    links.push(...linksInText(script, rest))
  }

  for (const text of texts) {
    if (faceNames.has(text.node) || isShownToVisitors(script, text.node)) continue
    readStacks(text)
    if (MAY_LOAD_FONTS.test(text.value)) readLoads(text)
  }

  const rules = [...new Set(imports)]
  for (const { family, rule, at } of faces.sort(byPosition)) {
    if (family === undefined) scan.computed.push({ kind: 'face', at })
    else {
      scan.faces.push({ family, at })
      rules.push(rule)
    }
  }
  for (const { isComputed, ...link } of links.sort(byPosition)) {
    if (isComputed) scan.computed.push({ kind: 'link', at: link.at })
    else scan.links.push(link)
  }
  scan.names.sort(byPosition)
  return { ...scan, css: rules.join('\n') }
}

export function scanCode(code: string, file: string, written: string = code): ScriptScan {
  try {
    return scanParsed(code, file, written)
  } catch {
    // Whether code is sound is for the bundler to say: it may know syntax that our parser does not.
    return { css: '', faces: [], links: linksInUnparsed(code), names: [], data: [], computed: [] }
  }
}
