import type { Browser } from 'playwright-core'
import { delimiter, join } from 'node:path'
import { loadPeer } from '../../common/peers.ts'
import { messageOf, Problem } from '../../common/problem.ts'
import { isFile } from '../../io/files.ts'

type Playwright = typeof import('playwright-core')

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
  const { PATH = '', PROGRAMFILES, 'PROGRAMFILES(X86)': X86, LOCALAPPDATA } = process.env
  const within = (folders: (string | undefined)[], names: string[]): string[] =>
    names.flatMap(name => folders.flatMap(folder => (folder ? join(folder, name) : [])))
  const onWindows = within([PROGRAMFILES, X86, LOCALAPPDATA], ON_WINDOWS)
  return [...within(PATH.split(delimiter), ON_PATH), ...ON_MACOS, ...onWindows]
}

export async function launchBrowser(
  chosen: string | undefined = process.env.CHROME_PATH,
): Promise<Browser> {
  const { chromium } = await loadPeer<Playwright>('playwright-core', 'the audit')
  const candidates = chosen ? [chosen] : [...installedBrowsers(), chromium.executablePath()]
  const executablePath = candidates.find(isFile)
  if (!executablePath) {
    const cause = chosen ? `there is no browser at ${chosen}` : 'no browser was found'
    throw new Problem(cause, HOW_TO_GET_ONE)
  }
  const launch = (chromiumSandbox: boolean): Promise<Browser> =>
    chromium.launch({ executablePath, chromiumSandbox, args: FLAGS })
  try {
    // The sandbox cannot start as root, nor in many containers.
    const isRoot = process.getuid?.() === 0
    return await (isRoot ? launch(false) : launch(true).catch(() => launch(false)))
  } catch (error) {
    const [firstLine] = messageOf(error).split('\n')
    throw new Problem(`${executablePath} did not start (${firstLine})`, HOW_TO_GET_ONE)
  }
}
