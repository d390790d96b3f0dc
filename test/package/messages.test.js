// A message fits the place where it appears.
import { expect, test } from 'vitest'
import { buildWithVite } from '../support/bundlers.js'
import { steadyfont } from '../support/cli.js'
import { face, facesOf, valueOf } from '../support/css.js'
import { POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { createProject } from '../support/project.js'

const FILES = {
  'index.html': '<script type="module" src="/main.js"></script>',
  'package.json': '{ "name": "site" }',
  'fonts/a.woff2': POPPINS,
  'fonts/b.woff2': POPPINS_BOLD,
  'fonts/faces.css': face('Brand', './a.woff2'),
  'site.css': '@import "fonts/faces.css"; p { font-family: Brand }',
  'main.js': 'import "./site.css"',
}
const root = createProject(FILES)
const run = (...args) => steadyfont(args, root)

test('a command does not advise editing a rule, or a plugin option', async () => {
  expect((await run('inspect', 'package.json')).stderr).toMatch(/Use a font file in one of/)
  for (const command of ['css', 'inspect']) {
    const { code, stderr } = await run(command, 'Intr')
    expect([code, stderr]).toEqual([1, expect.stringContaining('Did you mean "Inter"?')])
    expect(stderr).not.toContain('external')
  }
})

test.each([
  [
    ['css', 'Inter', '--budget', '5'],
    '--budget, --characters and --faces have no effect without --fit exact',
  ],
  [['css', 'Inter', '--fit', 'exact', '--budget', 'lots'], '--budget must be a number'],
  [['css', 'index.html'], 'Run `steadyfont apply`'],
  [['inspect', 'fonts'], 'fonts is a folder'],
  [['subset', 'fonts', '--subsets', 'latn'], 'as --range name='],
  [['subset', 'package.json'], 'steadyfont: package.json: '],
])('%j says: %s', async (args, message) => {
  expect((await run(...args)).stderr).toContain(message)
})

test('`css` takes a folder, and prints readable rules unless told not to', async () => {
  const { stdout } = await run('css', 'fonts')
  const minified = (await run('css', 'fonts', '--minify')).stdout
  expect(facesOf(stdout, 'Poppins override').some(found => found.hasWeight(700))).toBe(true)
  expect(stdout).toContain('@font-face {\n  font-family: "Poppins override";\n')
  const bare = css => css.replace(/[\s;]/g, '')
  expect([bare(minified), minified.includes('\n  ')]).toEqual([bare(stdout), false])
})

test('`css` follows @import', async () => {
  const { code, stdout } = await run('css', 'site.css')
  expect([code, valueOf(stdout, 'p')]).toEqual([0, 'Brand,Brand override'])
  expect(stdout).toMatch(/^@import[^]*Brand override[^]*size-adjust/)
})

test('the help gives no default for a switch', async () => {
  expect((await run('css', '--help')).stdout).toMatch(/--no-remote +Never download a font *\n/)
})

test('a file that the bundler has inlined is called by its name', async () => {
  const project = createProject({ ...FILES, 'fonts/a.woff2': POPPINS.subarray(0, 500) })
  const { warnings, said } = await buildWithVite(project, {})
  expect(warnings).toEqual([expect.stringMatching(/fonts\/faces.css:1:1 .*\(fonts\/a.woff2: /)])
  expect(said).toEqual(['[steadyfont] Fitted no font.'])
})

test('a key of `fallbacks` that is no family is warned of', async () => {
  const warningsFor = async key =>
    (await buildWithVite(createProject(FILES), { fallbacks: { [key]: ['Arial'] } })).warnings
  expect(await warningsFor('Brnad')).toEqual([expect.stringContaining('Did you mean "Brand"?')])
  expect(await warningsFor('brand')).toEqual([])
})

test.each([
  ['pnpm-lock.yaml', 'npm/10', 'pnpm add -D'],
  ['package-lock.json', 'npm/10', 'npm install --save-dev'],
  ['package-lock.json', 'yarn/4', 'yarn add -D'],
])('with %s under %s, a hint says `%s`', async (lockfile, agent, command) => {
  const { execFileSync } = await import('node:child_process')
  const plugin = new URL('../../dist/vite.mjs', import.meta.url)
  const script = `const vite = await import('vite'); const { default: plugin } = await import('${plugin}')
    await vite.build({ logLevel: 'silent', plugins: [plugin({ fonts: [{ family: 'Nope' }] })] })
      .catch(error => console.log(error.message))`
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: createProject({ [lockfile]: '', 'index.html': '' }),
    env: { ...process.env, npm_config_user_agent: agent },
  })
  expect(String(output)).toContain(`\`${command} @fontsource/nope\``)
})
