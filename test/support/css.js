// Reads our output with PostCSS, so that the tests do not lean on the parser that they test.
import { basename } from 'node:path'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import postcss from 'postcss'

function parseRanges(value = 'U+0-10FFFF') {
  return value.split(',').map(range => {
    const [first, last = first] = range.trim().slice(2).split('-')
    return [
      Number.parseInt(first.replaceAll('?', '0'), 16),
      Number.parseInt(last.replaceAll('?', 'f'), 16),
    ]
  })
}

export function facesOf(css, family) {
  const faces = []
  postcss.parse(css).walkAtRules('font-face', rule => {
    const value = Object.fromEntries((rule.nodes ?? []).map(node => [node.prop, node.value]))
    const scale = Number.parseFloat(value['size-adjust'] ?? '100') / 100
    const inEms = name => (Number.parseFloat(value[name]) / 100) * scale
    const [lightest, boldest = lightest] = (value['font-weight'] ?? '400').split(' ').map(Number)
    const ranges = parseRanges(value['unicode-range'])
    faces.push({
      ...value,
      family: value['font-family']?.replace(/^["']|["']$/g, ''),
      locals: [...(value.src ?? '').matchAll(/local\(["']?([^"')]*)/g)].map(match => match[1]),
      style: value['font-style'] ?? 'normal',
      scale,
      ascent: inEms('ascent-override'),
      descent: inEms('descent-override'),
      lineGap: inEms('line-gap-override'),
      ranges,
      hasWeight: weight => lightest <= weight && weight <= boldest,
      covers: character =>
        ranges.some(
          ([first, last]) => first <= character.codePointAt(0) && character.codePointAt(0) <= last,
        ),
      text: rule.toString(),
    })
  })
  return family ? faces.filter(face => face.family === family) : faces
}

/** The override face that a desktop browser would draw a character with. */
export function faceFor(
  css,
  character = 'e',
  { family = 'Brand', weight = 400, style = 'normal' } = {},
) {
  return facesOf(css, `${family} override`).findLast(
    face => face.covers(character) && face.hasWeight(weight) && face.style === style,
  )
}

/** A declaration's value, without the quotes, escapes and spaces that tools differ on. */
export function valueOf(css, selector, property = 'font-family') {
  let found
  postcss.parse(css).walkDecls(property, declaration => {
    for (let rule = declaration.parent; rule; rule = rule.parent) {
      if (rule.selector?.includes(selector)) found = declaration.value
    }
  })
  return found
    ?.replace(/["'\\]/g, '')
    .replace(/\s*,\s*/g, ',')
    .replace(/\s+/g, ' ')
    .trim()
}

export const face = (family, url, descriptors = '') =>
  `@font-face { font-family: "${family}"; src: url(${url}); font-display: swap; ${descriptors} }\n`

/** A rule for each family, so that the site uses them all. */
export const using = (...families) =>
  families.map(family => `.uses-${family} { font-family: "${family}" }\n`).join('')

/** Where a source map says that some text in the CSS came from, as `file:line`. */
export function sourceLineOf(text, css, map) {
  const before = css.slice(0, css.indexOf(text)).split('\n')
  const { source, line } = originalPositionFor(new TraceMap(map), {
    line: before.length,
    column: before.at(-1).length,
  })
  return `${basename(String(source))}:${line}`
}
