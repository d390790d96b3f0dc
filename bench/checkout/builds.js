// Builds a checkout with no plugin, with the line, and with `optimize`, by changing its config.
import { execFileSync, execSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { freePort } from '../../test/support/server.js'
import { copyAnew } from '../cold/builds.js'

const beside = path => fileURLToPath(new URL(path, import.meta.url))
const OPTIMIZE = /optimize: true/
const START_TRIES = 200

const OFFLINE = {
  ...process.env,
  NODE_OPTIONS: `--import ${beside('../real-pages/offline.js')}`,
  ASTRO_TELEMETRY_DISABLED: '1',
  GATSBY_TELEMETRY_DISABLED: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
}

/** The config's text for each contender. The one that is committed has no plugin. */
function configsOf(file) {
  const optimize = readFileSync(file, 'utf8')
  if (!OPTIMIZE.test(optimize)) {
    throw new Error(`Add steadyfont to ${file} with \`optimize: true\`, and do not commit that.`)
  }
  const none = execFileSync('git', ['show', `HEAD:./${basename(file)}`], { cwd: dirname(file) })
  return { none, line: optimize.replace(OPTIMIZE, 'optimize: false'), optimize }
}

function buildWith(text, { config, build }) {
  const own = readFileSync(config)
  writeFileSync(config, text)
  try {
    const settings = { cwd: dirname(config), env: OFFLINE, encoding: 'utf8', maxBuffer: 2 ** 28 }
    const output = execSync(`(${build}) 2>&1`, settings)
    for (const message of output.match(/steadyfont] .*/g) ?? []) console.log(`[${message}`)
  } catch (error) {
    throw new Error(`The build failed:\n${error.stdout}`, { cause: error })
  } finally {
    writeFileSync(config, own)
  }
}

async function startServer(command, cwd) {
  const PORT = await freePort()
  const env = { ...OFFLINE, PORT, HOST: '127.0.0.1' }
  const server = spawn(command, { cwd, env, shell: true, detached: true, stdio: 'ignore' })
  const site = `http://127.0.0.1:${PORT}`
  const stop = () => process.kill(-server.pid, 'SIGKILL') && once(server, 'exit')
  for (let tries = 0; tries < START_TRIES; tries++) {
    if (await fetch(site).catch(() => {})) return { site, stop }
    await sleep(100)
  }
  await stop()
  throw new Error(`\`${command}\` did not answer on $PORT.`)
}

/** Gives each contender in turn, with its `site`: a folder, or a server that is up until the next. */
export async function* buildsOf(given) {
  const config = resolve(process.env.INIT_CWD ?? '', given.config)
  const { out, start, only, reuse } = given
  const root = dirname(config)
  const copyOf = name => beside(`../.tmp/checkout/${basename(root)}/${name}`)
  const isWanted = name => only?.split(',').includes(name) ?? true
  const isKept = name => reuse && !start && existsSync(copyOf(name))

  for (const [name, text] of Object.entries(configsOf(config))) {
    if (!isWanted(name)) continue
    if (!isKept(name)) buildWith(text, { ...given, config })
    if (start) {
      const { site, stop } = await startServer(start, root)
      try {
        yield { name, site }
      } finally {
        await stop()
      }
      continue
    }
    if (!isKept(name)) copyAnew(join(root, out), copyOf(name))
    yield { name, site: copyOf(name) }
  }

  if (start || !isWanted('apply')) return
  rmSync(copyOf('apply'), { recursive: true, force: true })
  const command = [beside('../../dist/cli.mjs'), 'apply', copyOf('none'), '--out', copyOf('apply')]
  execFileSync(process.execPath, command, { env: OFFLINE, stdio: 'pipe' })
  yield { name: 'apply', site: copyOf('apply') }
}
