import puppeteer from 'puppeteer-core'
import { findProgram, platformEnvironment } from './platforms.js'

export async function launchFirefox() {
  const { env, remove } = platformEnvironment('linux')
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: findProgram('firefox-esr', 'firefox'),
    env,
    extraPrefsFirefox: {
      'gfx.text.subpixel-position.force-enabled': true,
      'network.dns.forceResolve': '127.0.0.1',
      'security.sandbox.content.level': 0,
    },
  })
  const tab = await browser.newPage()
  return {
    goto: url => tab.goto(url),
    evaluate: (...args) => tab.evaluate(...args),
    close: () => browser.close().finally(remove),
  }
}
