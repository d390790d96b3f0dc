// An example site, copied out of the checkout, with the packed tarball installed.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, beforeEach, expect, inject, vi } from 'vitest'
import { loadWithLateFonts } from '../../support/cold-load.js'
import { launchChromium } from '../../support/platforms.js'
import { REPOSITORY, writeFiles } from '../../support/project.js'
import { freePort, serveFolders } from '../../support/server.js'
import { swapFonts } from '../../support/swap.js'
import { expectSwitch } from '../../support/switch.js'

export const { workspace, tarball, node24 } = inject('hosts')
export const NPM_INSTALL = 'npm install --ignore-scripts --no-audit --no-fund --loglevel=error'

const OFFLINE = {
  NODE_OPTIONS: `--import ${REPOSITORY}test/support/offline.js`,
  CI: '1',
  NO_COLOR: '1',
  NO_UPDATE_NOTIFIER: '1',
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  NUXT_TELEMETRY_DISABLED: '1',
  GATSBY_TELEMETRY_DISABLED: '1',
  GATSBY_FEEDBACK_DISABLED: '1',
  GATSBY_ADAPTERS_MANIFEST: 'module.exports=[]',
}

function launch(command, cwd, path = []) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(?:NODE_ENV|NODE_PATH|VITEST.*|TEST|MODE|DEV|PROD|SSR|BASE_URL|npm_(?:package|lifecycle|config_local_prefix).*)$/.test(
        name,
      ),
  )
  const PATH = [
    ...path,
    join(cwd, 'node_modules/.bin'),
    ...process.env.PATH.split(':').filter(folder => !folder.startsWith(REPOSITORY)),
  ].join(':')
  const child = spawn(command, {
    cwd,
    shell: true,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...Object.fromEntries(inherited), ...OFFLINE, PATH },
  })
  child.output = ''
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', text => (child.output += text))
  }
  return child
}

export async function run(command, cwd, path) {
  const child = launch(command, cwd, path)
  const [code] = await once(child, 'close')
  if (code !== 0) throw new Error(`${command} exited with ${code}:\n${child.output}`)
  return child.output
}

export const messagesIn = output => output.match(/(?<=steadyfont\] ).*/g) ?? []

/** `versions` replace those of the example's packages. */
export function useExample(name, { laterNode, family = 'Poppins', versions = {} } = {}) {
  const root = join(workspace, [name, ...Object.values(versions)].join('-'))
  const path = laterNode ? [node24] : []
  const cleanUps = []
  let browser

  function reset() {
    mkdirSync(root, { recursive: true })
    for (const entry of readdirSync(root)) {
      if (!/^(?:node_modules|package-lock\.json)$/.test(entry)) {
        rmSync(join(root, entry), { recursive: true })
      }
    }
    // Vite takes a killed server for a live one until the system has reaped it.
    for (const left of ['.cache', '.vite/lock']) {
      rmSync(join(root, 'node_modules', left), { recursive: true, force: true })
    }
    cpSync(join(REPOSITORY, 'examples', name), root, {
      recursive: true,
      filter: source => !source.endsWith('node_modules'),
    })
    const manifest = JSON.parse(
      readFileSync(join(root, 'package.json'), 'utf8').replace('file:../..', `file:${tarball}`),
    )
    Object.assign(manifest.dependencies ?? {}, versions)
    writeFiles(root, { 'package.json': JSON.stringify(manifest) })
  }

  beforeAll(async () => {
    reset()
    await run(NPM_INSTALL, root, path)
    browser = await launchChromium()
  })
  beforeEach(reset)
  const stop = () => Promise.all(cleanUps.splice(0).map(cleanUp => cleanUp()))
  afterEach(stop)
  afterAll(() => browser?.close())

  const site = {
    root,
    stop,
    fonts: `[{ family: "${family}", subsets: ["latin"], styles: ["normal"], preload: { weight: 400 }, cssVariable: "--font-text" }]`,
    read: file => readFileSync(join(root, file), 'utf8'),
    write: files => writeFiles(root, files),
    remove: file => rmSync(join(root, file)),
    run: command => run(command, root, path),

    /** Runs a build, which must say once what it fitted, and nothing else. */
    async build(command = 'npm run build') {
      const output = await site.run(command)
      expect(messagesIn(output), output).toEqual([expect.stringMatching(/^Fitted "/)])
      return output
    },

    async serve(folder, base = '/', policy = undefined) {
      const server = await serveFolders([join(root, folder)], { base, policy })
      cleanUps.push(server.close)
      return server.url + base
    },

    /** `command` is given a free port. */
    async start(command, base = '/') {
      const port = await freePort()
      const child = launch(command(port), root, path)
      const exited = once(child, 'exit')
      site.serverOutput = () => child.output
      cleanUps.push(() => child.exitCode === null && process.kill(-child.pid, 'SIGKILL') && exited)
      const url = `http://127.0.0.1:${port}${base}`
      const isUp = async () => (await fetch(url).catch(() => {}))?.ok
      await vi
        .waitUntil(async () => child.exitCode !== null || (await isUp()), {
          timeout: 180_000,
          interval: 300,
        })
        .catch(() => {})
      expect(await isUp(), child.output).toBe(true)
      return url
    },

    async expectSteady(url, platform) {
      const own = platform && (await launchChromium(platform))
      const swap = await swapFonts(own ?? browser, url).finally(() => own?.close())
      expect(swap.overrideRendered, JSON.stringify(swap.before.fonts)).toBe(true)
      expect(swap.after.fonts.flat().map(font => font.familyName.split(' ')[0])).toEqual(
        swap.after.fonts.map(() => family),
      )
      expect(swap.moved).toBeLessThan(0.5)
      expect(swap.shift).toBeLessThan(0.002)
      return swap
    },

    expectSwitch: url => expectSwitch(browser, url),
    loadCold: (url, policy) => loadWithLateFonts(browser, url, policy),

    /** For a site that declares `site.fonts`. */
    async expectDelivered(url, { preloads = true } = {}) {
      const { requests, resources } = await site.expectSteady(url)
      expect(requests.map(request => /latin-\d+/.exec(request)?.[0]).sort()).toEqual([
        'latin-400',
        'latin-700',
      ])
      expect(resources.find(resource => resource.name.includes('latin-400')).initiatorType).toBe(
        preloads ? 'link' : 'css',
      )
    },
  }
  return site
}
