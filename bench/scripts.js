// Families in other scripts, on Android's fonts for them.
import { launchChromium, NOTO } from '../test/support/platforms.js'
import { addedCost, writeSite } from './build-time.js'
import { CONTENDERS } from './contenders.js'
import { fontsourceFont } from './fonts.js'
import { measureSwap } from './swap.js'
import { declaration, pagesOf } from './texts.js'

const FAMILIES = { 'noto-sans-jp': 'jpn', cairo: 'arb', heebo: 'heb', sarabun: 'tha', hind: 'hin' }
const INSTALLED = [
  '/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc',
  ...['NaskhArabic', 'SansHebrew', 'SansThai', 'SansDevanagari'].flatMap(name => [
    `${NOTO}/Noto${name}-Regular.ttf`,
    `${NOTO}/Noto${name}-Bold.ttf`,
  ]),
]

// Japanese and Thai have no spaces to count words by.
const letters = (text, from, count) => text.slice(3 * from, 3 * (from + count))

function textsIn(language) {
  const paragraphs = declaration(language).filter(text => text.length > 60)
  // Real pages in these scripts have Latin names and figures in them.
  const mixed = paragraphs.map(
    (text, index) =>
      `${text.slice(0, 20)} UNESCO ${1948 + index} ${text.slice(20, 45)} Paris ${text.slice(45)}`,
  )
  return Object.fromEntries(
    Object.entries({ own: paragraphs, mixed }).map(([kind, texts]) => [
      kind,
      {
        blocks: texts.map(text => `<p>${text}</p>`).join(''),
        pages: Array.from({ length: 6 }, (_, index) => 2 * index).flatMap(from =>
          pagesOf(texts.slice(from), from % 4 ? '65ch' : '680px', letters),
        ),
      },
    ]),
  )
}

export async function benchScripts() {
  const rows = []
  const costs = {}
  const browser = await launchChromium('android', INSTALLED)
  for (const [id, language] of Object.entries(FAMILIES)) {
    const font = fontsourceFont(id)
    const sites = { none: await CONTENDERS.none(font), ours: await CONTENDERS.balanced(font) }
    const added = addedCost(writeSite('script', font.sheets, 0), 3, [
      'none',
      'fontaine',
      'steadyfont, empty cache',
    ])
    costs[id] = {
      files: sites.none.faces.length,
      'gzip B': sites.ours.gzipped,
      'added ms': added['steadyfont, empty cache']['added ms'],
      'fontaine adds ms': added.fontaine['added ms'],
    }
    for (const [text, content] of Object.entries(textsIn(language))) {
      const [none, ours] = await Promise.all(
        Object.values(sites).map(site => measureSwap(browser, site, content)),
      )
      rows.push({
        id,
        text,
        'CLS, none': none.shift.toFixed(4),
        CLS: ours.shift.toFixed(4),
        'reflowed %, none': (100 * none.reflowed).toFixed(1),
        'reflowed %': (100 * ours.reflowed).toFixed(1),
      })
    }
  }
  await browser.close()
  console.log('Other scripts')
  console.table(rows)
  console.table(costs)
}
