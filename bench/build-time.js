import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { FONTS, packageFile } from './fonts.js'
import { median } from './swap.js'

const BOOTSTRAP = readFileSync(packageFile('bootstrap/dist/css/bootstrap.css'), 'utf8')
const COPIES_IN_A_SITE = 5
const RUNS = {
  none: ['none'],
  fontaine: ['fontaine'],
  'steadyfont, empty cache': ['steadyfont', true],
  'steadyfont, warm cache': ['steadyfont'],
}

/** No two copies are alike, so that nothing can be remembered from one to the next. */
export function writeSite(name, sheets, copies) {
  const root = fileURLToPath(new URL(`.tmp/${name}`, import.meta.url))
  rmSync(root, { recursive: true, force: true })
  mkdirSync(root, { recursive: true })
  const families = new Set(
    sheets.map(sheet => /font-family: ('.*')/.exec(readFileSync(sheet, 'utf8'))[1]),
  )
  const styles = {
    ...Object.fromEntries(
      Array.from({ length: copies }, (_, index) => [
        `part${index}.css`,
        BOOTSTRAP.replaceAll('--bs-', `--p${index}-`),
      ]),
    ),
    'site.css': [...families]
      .map((family, index) => `.text${index} { font-family: ${family}, sans-serif }`)
      .join('\n'),
  }
  const main = [...sheets, ...Object.keys(styles).map(file => `./${file}`)]
    .map(file => `import ${JSON.stringify(file)}\n`)
    .join('')
  const files = {
    ...styles,
    'main.js': main,
    'package.json': '{}',
    'index.html': '<script type="module" src="/main.js"></script>',
  }
  for (const [file, text] of Object.entries(files)) writeFileSync(join(root, file), text)
  return root
}

function buildOnce(root, [plugin, emptyCache]) {
  if (emptyCache) rmSync(join(root, 'node_modules/.cache'), { recursive: true, force: true })
  return JSON.parse(
    execFileSync(
      process.execPath,
      [fileURLToPath(new URL('build-once.js', import.meta.url)), plugin, root],
      { encoding: 'utf8' },
    ),
  )
}

/** What each plugin adds to a build with none. They take turns, and each round is compared within itself. */
export function addedCost(root, rounds, names = Object.keys(RUNS)) {
  const samples = Array.from({ length: rounds }, () =>
    Object.fromEntries(names.map(name => [name, buildOnce(root, RUNS[name])])),
  )
  return Object.fromEntries(
    names.map(name => [
      name,
      {
        ms: Math.round(median(samples.map(round => round[name].ms))),
        'added ms': Math.round(median(samples.map(round => round[name].ms - round.none.ms))),
        'added MB': Math.round(
          median(samples.map(round => round[name].megabytes - round.none.megabytes)),
        ),
      },
    ]),
  )
}

const regularSheets = FONTS.map(font => font.sheets[0])

export function benchBuildTime() {
  const results = addedCost(writeSite('build', regularSheets.slice(0, 3), COPIES_IN_A_SITE), 21)
  for (const row of Object.values(results)) {
    row['of fontaine'] = Number((row['added ms'] / results.fontaine['added ms']).toFixed(2))
  }
  console.log('Build time, with 1.4 MB of CSS and three Fontsource stylesheets')
  console.table(results)
}

export function benchGrowth() {
  const sheets = [...regularSheets, ...FONTS.flatMap(font => font.sheets.slice(1))]
  const [once, tenfold] = [1, 10].map(
    times =>
      addedCost(writeSite('growth', sheets.slice(0, 3 * times), COPIES_IN_A_SITE * times), 11, [
        'none',
        'steadyfont, empty cache',
      ])['steadyfont, empty cache'],
  )
  console.log('Growth with ten times the CSS and fonts, from an empty cache')
  console.table({ once, tenfold })
}
