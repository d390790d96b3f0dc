// What saving a stylesheet costs in Vite's dev server, once it has served the whole project.
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { createServer } from 'vite'
import { packageFile } from './fonts.js'
import { median } from './swap.js'

const SAVES = 15
// Longer than the plugin waits before it looks at the whole site again.
const SETTLING_MS = 800
const FACE = '@font-face { font-family: Brand; src: url(./brand.woff2) }'

/** Of every ten files, two are stylesheets and one is a script that name the font. */
function fileAt(index) {
  const folder = `src/${Math.floor(index / 30)}`
  const stack = 'Brand, sans-serif'
  if (index % 5 === 0) return [`${folder}/p${index}.css`, `.p${index} { font-family: ${stack} }`]
  const property = index % 10 === 1 ? 'fontFamily' : 'color'
  return [`${folder}/p${index}.js`, `export default node => (node.style.${property} = '${stack}')`]
}

function writeProject(size) {
  const root = fileURLToPath(new URL('.tmp/dev-save', import.meta.url))
  rmSync(root, { recursive: true, force: true })
  mkdirSync(root, { recursive: true })
  const font = packageFile('@fontsource/poppins/files/poppins-latin-400-normal.woff2')
  cpSync(font, join(root, 'brand.woff2'))
  const parts = [['site.css', FACE], ...Array.from({ length: size }, (_, index) => fileAt(index))]
  const main = parts.map(([name]) => `import './${name}'\n`).join('')
  for (const [name, text] of [...parts, ['main.js', main], ['package.json', '{}']]) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
  return { root, names: ['main.js', ...parts.map(([name]) => name)] }
}

const SAVES_OF = {
  'a colour': save => `.s { color: rgb(${save} 0 0); font-family: Brand }`,
  'a new stack': save => `.s { font-family: Brand, Other${save} }`,
}

async function cpuOfSave(size, ruleFor, plugins) {
  const { root, names } = writeProject(size)
  const settings = { root, configFile: false, logLevel: 'error', plugins }
  const server = await createServer({ ...settings, server: { host: '127.0.0.1' } })
  await server.listen()
  for (const name of names) await server.transformRequest(`/${name}`)
  await sleep(4 * SETTLING_MS)

  const costs = []
  for (let save = 0; save < SAVES; save++) {
    const before = process.cpuUsage()
    const changed = new Promise(resolve => server.watcher.once('change', resolve))
    writeFileSync(join(root, 'site.css'), FACE + ruleFor(save))
    await changed
    await sleep(50)
    await server.transformRequest('/site.css')
    await sleep(SETTLING_MS)
    const { user, system } = process.cpuUsage(before)
    costs.push((user + system) / 1000)
  }
  await server.close()
  return Math.round(median(costs))
}

export async function benchDevSave() {
  const { default: steadyfont } = await import('../dist/vite.mjs')
  const results = {}
  for (const size of [300, 3000]) {
    const none = await cpuOfSave(size, SAVES_OF['a colour'], [])
    const row = (results[`${size} files`] = { 'no plugin': none })
    for (const [name, ruleFor] of Object.entries(SAVES_OF)) {
      row[`added for ${name}`] = (await cpuOfSave(size, ruleFor, [steadyfont()])) - none
    }
  }
  console.log("CPU time of a save in Vite's dev server, in ms")
  console.table(results)
}
