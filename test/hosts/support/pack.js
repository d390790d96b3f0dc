import { execFileSync } from 'node:child_process'
import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

// Outside the checkout, so that no site can borrow its packages. It is kept, so that a second run installs little.
const WORKSPACE = join(tmpdir(), 'steadyfont-hosts')

export default function setup({ provide }) {
  const nodeFolder = join(WORKSPACE, 'node24')
  mkdirSync(nodeFolder, { recursive: true })
  const [{ filename, shasum }] = JSON.parse(
    execFileSync('npm', ['pack', '--ignore-scripts', '--json', '--pack-destination', WORKSPACE], {
      encoding: 'utf8',
    }),
  )
  // npm would take a tarball of the same name for the one that is installed.
  const tarball = join(WORKSPACE, `steadyfont-${shasum}.tgz`)
  renameSync(join(WORKSPACE, filename), tarball)

  // Astro and Nuxt need a later Node than the package does.
  writeFileSync(join(nodeFolder, 'package.json'), '{ "dependencies": { "node": "24" } }')
  execFileSync('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd: nodeFolder,
  })
  provide('hosts', {
    workspace: WORKSPACE,
    tarball,
    node24: join(nodeFolder, 'node_modules/node/bin'),
  })
}
