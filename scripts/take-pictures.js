// Redraws the pictures in docs/. Build the package first.
import { readFileSync } from 'node:fs'
import { createServer } from 'vite'
import { transformCss } from '../dist/index.mjs'
import { launchChromium } from '../test/support/platforms.js'

async function pictureOfPlayground(browser) {
  const server = await (
    await createServer({ root: 'playground', server: { host: '127.0.0.1' } })
  ).listen()
  const page = await browser.newPage({ viewport: { width: 1400, height: 880 } })
  await page.goto(server.resolvedUrls.local[0])
  await page.waitForSelector('[data-state=done]')
  await page.check('[name=overlay]')
  await page.screenshot({ path: 'docs/playground.png' })
  await server.close()
}

const FITS = ['balanced', 'tight', 'exact']

async function rowFor(id) {
  const bytes = readFileSync(`node_modules/@fontsource/${id}/files/${id}-latin-400-normal.woff2`)
  const rule = `@font-face{font-family:${id};src:url(data:font/woff2;base64,${bytes.toString('base64')})}`
  const fitted = await Promise.all(
    FITS.map(fit =>
      transformCss(`${rule}a{font-family:${id};width:65ch}`, {
        fit,
        overrideName: () => `${id}-${fit}`,
      }),
    ),
  )
  const cells = [...FITS.map(fit => `${id}-${fit}`), id].map(
    family =>
      `<div style="font-family:${family}"><h1>Plan: $1,080</h1>The offer, with VAT, ends on 10 March 2026.</div>`,
  )
  return `<style>${fitted.map(({ css }) => css).join('')}</style>${cells.join('')}`
}

async function pictureOfFits(browser) {
  const page = await browser.newPage({ viewport: { width: 1760, height: 100 } })
  const style =
    'body{display:grid;grid-template-columns:repeat(4,1fr);gap:18px;margin:0;padding:24px;font:16px sans-serif}h1{margin:0;font-size:64px;font-weight:400}'
  const rows = await Promise.all(
    ['poppins', 'playfair-display', 'oswald', 'dancing-script'].map(rowFor),
  )
  await page.setContent(
    `<style>${style}</style><b>Balanced fallback</b><b>Tight fallback</b><b>Exact fallback</b><b>Web font</b>${rows.join('')}`,
  )
  await page.evaluate(() => document.fonts.ready.then(() => {}))
  await page.screenshot({ path: 'docs/fits.png', fullPage: true })
}

const browser = await launchChromium()
await pictureOfPlayground(browser)
await pictureOfFits(browser)
await browser.close()
