// What the one line, and `optimize`, must do in every framework: one page, built twice.
import { expect, test } from 'vitest'
import { STAND_IN } from '../../support/cold-load.js'
import { face } from '../../support/css.js'
import { fontsource } from '../../support/fonts.js'
import { PARAGRAPHS } from '../../support/texts.js'
import { messagesIn } from './site.js'

export const GOOGLE = 'https://fonts.googleapis.com/css2?family=Lora:wght@400;700&display=swap'
// Frameworks have inline scripts and styles of their own. The first build links to Google too.
const POLICY =
  "default-src 'self' https://fonts.googleapis.com https://fonts.gstatic.com; " +
  "script-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
  "style-src 'self' 'unsafe-inline' https://fonts.googleapis.com"
export const ICON_FONT = fontsource('material-icons')

/** It needs the icon font beside it, as icons.woff2. */
export const STYLES = `${face('Material Icons', './icons.woff2', 'font-display: block')}
  .material-icons { font: 24px/1 "Material Icons"; display: inline-block; white-space: nowrap }
  body, html, h1 { font-family: Lora, serif }`

const rows = ['picture_as_pdf', 'add', '3d_rotation'].map(
  (name, index) => `<p><i class="material-icons">${name}</i> ${PARAGRAPHS[index]}</p>`,
)
export const CONTENT = `<main><h1>Type that holds still</h1>${rows.join('')}</main>`
export const JSX_CONTENT = CONTENT.replaceAll('class=', 'className=')

/**
 * `filesWith` is given the plugin's options as code. `open` serves the build and gives the address
 * of each page to try. That of a page which is rendered on demand ends in /fresh.
 */
export function testWholeProduct(site, title, { filesWith, build = 'npm run build', open }) {
  async function loadsWith(options) {
    site.write(filesWith(options))
    const output = await site.run(build)
    expect(output).not.toContain('troubleshooting.md')
    const loads = []
    for (const url of [await open()].flat()) {
      loads.push({ url, ...(await site.loadCold(url, POLICY)) })
    }
    await site.stop()
    return { said: messagesIn(output).join('\n'), loads }
  }

  test(`icons hold still, and \`optimize\` does all its steps: ${title}`, async () => {
    const plain = await loadsWith('{}')
    for (const { url, shift, errors, failed, preloaded, families } of plain.loads) {
      expect(families).toContain('Lora override')
      expect([errors, failed]).toEqual([[], []])
      expect(preloaded, url).toEqual([expect.stringMatching(STAND_IN)])
      expect(shift).toBeLessThan(0.005)
    }

    const fast = await loadsWith('{ optimize: true }')
    expect(fast.said.match(/self-hosted \d+ stylesheet/g)).toEqual(['self-hosted 1 stylesheet'])
    for (const [index, load] of fast.loads.entries()) {
      const before = plain.loads[index]
      expect([load.errors, load.failed, load.otherHosts]).toEqual([[], [], []])
      expect(load.families).toContain('Lora override')
      expect(load.picture.equals(before.picture)).toBe(true)
      expect(load.bytes).toBeLessThan(before.bytes / 2)
      expect(load.fonts).toEqual([...new Set(load.fonts)])
      expect(load.preloaded).toEqual([...new Set(load.preloaded)])
      // Only a prerendered page is known to have a bold headline.
      const faces = load.url.endsWith('/fresh') ? 1 : 2
      expect(
        load.preloaded.filter(url => /lora/i.test(url)),
        load.url,
      ).toHaveLength(faces)
      expect(
        load.fonts.filter(url => /lora/i.test(url)),
        load.url,
      ).toHaveLength(2)
      expect(load.shift).toBeLessThan(0.005)
    }
  })
}
