import { expect } from 'vitest'
import { answerAsFontService, isFontService } from './google.js'

/** For a page in Poppins, whose fit is close and whose bare fallback is not. */
export async function expectSwitch(browser, url) {
  const tab = await browser.newPage({ viewport: { width: 700, height: 800 } })
  try {
    await tab.route(isFontService, route =>
      route.fulfill(answerAsFontService(route.request().url())),
    )
    await tab.goto(`${url}?steadyfont`)
    const distances = async () =>
      (await tab.locator('output').allTextContents()).join().match(/\d+/g)?.map(Number)
    await expect.poll(async () => (await distances())?.[1], { timeout: 60_000 }).toBeGreaterThan(5)
    expect((await distances())[0]).toBeLessThan(2)

    const look = () =>
      tab.evaluate(() => {
        const paragraph = document.querySelector('p')
        const stack = getComputedStyle(paragraph).fontFamily
        return { names: stack.split(',').length, height: paragraph.offsetHeight }
      })
    const web = await look()
    await tab.keyboard.press('ArrowDown')
    await expect.poll(look).toEqual({ ...web, names: web.names - 1 })
    await tab.keyboard.press('ArrowDown')
    await expect.poll(async () => (await look()).names).toBe(web.names - 2)
    expect((await look()).height).not.toBe(web.height)
    await tab.keyboard.press('ArrowDown')
    await expect.poll(look).toEqual(web)
  } finally {
    await tab.close()
  }
}
