// Runs a real `next build` on every font, and reads the fallback face that next/font/local writes.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import postcss from 'postcss'
import { FONTS, packageFile } from './fonts.js'

const BENCH = fileURLToPath(new URL('.', import.meta.url))
const ROOT = join(BENCH, '.tmp/next-font')
const APP = join(ROOT, 'app')

// next/font names a family after its variable.
const nameOf = font => `font${FONTS.indexOf(font)}`

function sourcesOf({ id, variable }) {
  const folder = packageFile(`@fontsource${variable ? '-variable' : ''}/${id}/files`)
  const styles = variable
    ? ['wght-normal', 'wght-italic']
    : ['400-normal', '400-italic', '700-normal']
  return styles.flatMap(name => {
    const file = join(folder, `${id}-latin-${name}.woff2`)
    const [weight, style] = name.replace('wght', '100 900').split('-')
    return existsSync(file) ? [{ path: relative(APP, file), weight, style }] : []
  })
}

/** It is told which fonts have serifs, as its manual advises. */
function declarationOf(font) {
  const adjustFontFallback = font.generic === 'serif' ? 'Times New Roman' : 'Arial'
  const settings = JSON.stringify({ src: sourcesOf(font), adjustFontFallback })
  return `const ${nameOf(font)} = localFont(${settings.replace(/"(\w+)":/g, '$1:')})`
}

function buildCss() {
  const classes = FONTS.map(font => `${nameOf(font)}.className`)
  const files = {
    'next.config.mjs': `export default ${JSON.stringify({ output: 'export', turbopack: { root: BENCH } })}`,
    'app/page.js': 'export default () => <p>Text</p>',
    'app/layout.js': [
      "import localFont from 'next/font/local'",
      ...FONTS.map(declarationOf),
      `const classes = [${classes}].join(' ')`,
      'export default ({ children }) => <html><body className={classes}>{children}</body></html>',
    ].join('\n'),
  }
  rmSync(ROOT, { recursive: true, force: true })
  mkdirSync(APP, { recursive: true })
  for (const [name, text] of Object.entries(files)) writeFileSync(join(ROOT, name), text)
  const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' }
  execFileSync(process.execPath, [packageFile('next/dist/bin/next'), 'build'], { cwd: ROOT, env })

  const out = join(ROOT, 'out')
  const sheets = readdirSync(out, { recursive: true }).filter(name => name.endsWith('.css'))
  return postcss.parse(sheets.map(name => readFileSync(join(out, name), 'utf8')).join('\n'))
}

let built

export function nextFallbackOf(font) {
  const family = `${nameOf(font)} Fallback`
  const isNamed = ({ prop, value }) =>
    prop === 'font-family' && value.replace(/["']/g, '') === family
  const rule = (built ??= buildCss()).nodes.find(
    ({ name, nodes }) => name === 'font-face' && nodes.some(isNamed),
  )
  if (!rule) throw new Error(`next/font wrote no fallback for ${font.id}`)
  return { rules: rule.toString(), after: `"${family}",` }
}
