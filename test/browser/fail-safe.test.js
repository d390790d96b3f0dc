// Whatever a minifier or a machine makes of our rules, text is no further off than with no plugin,
// and every face loads.
import { readFileSync } from 'node:fs'
import CleanCss from 'clean-css'
import cssnano from 'cssnano'
import { minify as csso } from 'csso'
import { transformSync } from 'esbuild'
import { transform as lightning } from 'lightningcss'
import postcss from 'postcss'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { transformCss } from '../../dist/index.mjs'
import { face } from '../support/css.js'
import { fontsource } from '../support/fonts.js'
import { launchChromium, LIBERATION } from '../support/platforms.js'
import { createProject } from '../support/project.js'
import { listen } from '../support/server.js'
import { PARAGRAPHS } from '../support/texts.js'

const inStyles = (id, generic, styles) =>
  styles.map(style => ({ id, generic, style, bytes: fontsource(id, `latin-${style}`) }))
const ALL_STYLES = ['400-normal', '700-normal', '400-italic']
const FACES = [
  ...inStyles('playfair-display', 'serif', ALL_STYLES),
  ...inStyles('lora', 'serif', ALL_STYLES),
  ...inStyles('poppins', 'sans-serif', ALL_STYLES),
  ...inStyles('heebo', 'sans-serif', ['400-normal', '700-normal']),
  ...inStyles('oswald', 'sans-serif', ['400-normal']),
  ...inStyles('jetbrains-mono', 'monospace', ['400-normal']),
  // With no plugin these are exact on a desktop, so any wrong scale shows.
  ...[
    ['Sans', 'sans-serif'],
    ['Serif', 'serif'],
  ].map(([kind, generic]) => {
    const bytes = readFileSync(`${LIBERATION}/Liberation${kind}-Regular.ttf`)
    return { id: `twin-${generic}`, generic, style: '400-normal', bytes }
  }),
].map(({ id, generic, style, bytes }) => {
  const [weight, slant] = style.split('-')
  return { id, generic, bytes, weight, slant, file: `${id}-${style}.font` }
})
// Two fonts that are equally wide on average differ by this much on one text.
const LUCK = 0.012

const MINIFIERS = {
  none: css => css,
  csso: css => csso(css).css,
  cssnano: async css => (await postcss([cssnano()]).process(css, { from: undefined })).css,
  'clean-css': css => new CleanCss({ level: 2 }).minify(css).styles,
  esbuild: css => transformSync(css, { loader: 'css', minify: true }).code,
  'Lightning CSS': css => String(lightning({ code: Buffer.from(css), minify: true }).code),
}

let fitted
beforeAll(async () => {
  const root = createProject(Object.fromEntries(FACES.map(({ file, bytes }) => [file, bytes])))
  const rules = FACES.map(
    ({ id, generic, file, weight, slant }) =>
      face(id, `/${file}`, `font-weight: ${weight}; font-style: ${slant}`) +
      `.${id} { font-family: ${id}, ${generic} }`,
  )
  fitted = (await transformCss(rules.join('\n'), { root })).css
})

/** Runs in the page. Gives how far each face's text is off, with the override and without it. */
async function measure({ faces, text }) {
  const outcomes = await Promise.allSettled([...document.fonts].map(each => each.load()))
  const line = document.body.appendChild(document.createElement('span'))
  line.textContent = text
  const errors = faces.map(({ id, generic, weight, slant, file }) => {
    const [web, withOverride, without] = [id, `"${id} override", ${generic}`, generic].map(
      stack => {
        line.style.cssText = `white-space: nowrap; font: ${slant} ${weight} 100px ${stack}`
        return line.getBoundingClientRect().width
      },
    )
    return { file, fitted: Math.abs(withOverride / web - 1), plain: Math.abs(without / web - 1) }
  })
  return { errors, rejected: outcomes.filter(({ status }) => status === 'rejected').length }
}

async function errorsOf(browser, css, device) {
  const server = await listen(({ url }, response) => {
    const font = FACES.find(({ file }) => url === `/${file}`)
    response.end(font?.bytes ?? `<!doctype html><style>${css}</style><body>`)
  })
  const tab = await browser.newPage(device)
  try {
    await tab.goto(server.url)
    const faces = FACES.map(each => ({ ...each, bytes: undefined }))
    const { errors, rejected } = await tab.evaluate(measure, { faces, text: PARAGRAPHS.join(' ') })
    expect(rejected).toBe(0)
    expect(errors.filter(({ fitted, plain }) => fitted > plain + LUCK)).toEqual([])
    return errors
  } finally {
    await Promise.all([tab.close(), server.close()])
  }
}

const meanOf = (errors, key) => errors.reduce((sum, each) => sum + each[key], 0) / errors.length
const TOUCH = { isMobile: true, hasTouch: true }

describe.each([
  ['desktop', {}, true],
  ['android', TOUCH, true],
  ['variable-android', TOUCH, true],
  ['branded-android', TOUCH, false],
  ['branded-android', {}, false],
  ['wide-default', TOUCH, false],
])('on %s, with %j', (platform, device, isKnown) => {
  let browser
  beforeAll(async () => void (browser = await launchChromium(platform)))
  afterAll(() => browser.close())

  test.each(Object.keys(MINIFIERS))('minified by %s', async name => {
    const errors = await errorsOf(browser, await MINIFIERS[name](fitted), device)
    // csso deletes the rules that test the platform, and leaves the portable faces.
    const share = isKnown && name !== 'csso' ? 1 / 8 : 1 / 3
    expect(meanOf(errors, 'fitted')).toBeLessThan(share * meanOf(errors, 'plain'))
  })
})

test('a browser that cannot slant a variable system font draws italics at the right width', async () => {
  const browser = await launchChromium('variable-android')
  // Such a browser finds only the upright file, and knows neither the descriptor nor the property.
  const css = fitted
    .replace(/local\("Roboto[ -](?:Bold)? ?Italic"\),/g, '')
    .replace(/font-variation-settings:[^;]*;/g, '')
    .replaceAll('caret-animation', 'unknown-property')
  expect(css).not.toBe(fitted)
  await errorsOf(browser, css, TOUCH).finally(() => browser.close())
})
