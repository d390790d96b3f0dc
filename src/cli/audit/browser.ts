import type { Browser } from 'playwright-core'
import { delimiter, join } from 'node:path'
import { loadPeer } from '../../common/peers.ts'
import { messageOf, Problem } from '../../common/problem.ts'
import { isFile } from '../../io/files.ts'

const ON_PATH = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
]
const ON_MACOS = ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
  name => `/Applications/${name}.app/Contents/MacOS/${name}`,
)
const ON_WINDOWS = ['Google/Chrome/Application/chrome.exe', 'Microsoft/Edge/Application/msedge.exe']
const HOW_TO_GET_ONE =
  'Install Chrome, Chromium or Edge, or run `npx playwright-core install chromium`, or give ' +
  'its path with --browser.'
const FLAGS = [
  // Linux would otherwise round every advance to a whole pixel, which most visitors' systems do
  // not.
  '--font-render-hinting=none',
  '--enable-font-subpixel-positioning',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
]

function installedBrowsers(): string[] {
  const { PATH = '', PROGRAMFILES, LOCALAPPDATA } = process.env
  const windowsFolders = [PROGRAMFILES, process.env['PROGRAMFILES(X86)'], LOCALAPPDATA].filter(
    folder => folder !== undefined,
  )
  return [
    ...ON_PATH.flatMap(name =>
      PATH.split(delimiter)
        .filter(Boolean)
        .map(folder => join(folder, name)),
    ),
    ...ON_MACOS,
    ...ON_WINDOWS.flatMap(path => windowsFolders.map(folder => join(folder, path))),
  ]
}

export async function launchBrowser(
  chosen: string | undefined = process.env.CHROME_PATH,
): Promise<Browser> {
  const { chromium } = await loadPeer<typeof import('playwright-core')>(
    'playwright-core',
    'the audit',
  )
  const executablePath = (
    chosen ? [chosen] : [...installedBrowsers(), chromium.executablePath()]
  ).find(isFile)
  if (!executablePath) {
    throw new Problem(
      chosen ? `there is no browser at ${chosen}` : 'no browser was found',
      HOW_TO_GET_ONE,
    )
  }
  const launch = (chromiumSandbox: boolean): Promise<Browser> =>
    chromium.launch({ executablePath, chromiumSandbox, args: FLAGS })
  try {
    // The sandbox cannot start as root, nor in many containers.
    return await (process.getuid?.() === 0
      ? launch(false)
      : launch(true).catch(() => launch(false)))
  } catch (error) {
    throw new Problem(
      `${executablePath} did not start (${messageOf(error).split('\n')[0]})`,
      HOW_TO_GET_ONE,
    )
  }
}
