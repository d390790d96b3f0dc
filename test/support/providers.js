// Answers as the font services do, at the routes that unifont uses when it is given an `apiBase`.
import { fontsource, packageFile, variable } from './fonts.js'
import { listen } from './server.js'

const RANGES = { 'latin-ext': 'U+0100-02BA', latin: 'U+0000-00FF,U+2013-2026' }
const WEIGHTS = [400, 700]
const NINE = [100, 200, 300, 400, 500, 600, 700, 800, 900]
const SLICES = { 118: 'U+30A1-30F6', 119: 'U+3041-3093' }

const rule = (family, url, weight, style, subset) => `${subset ? `/* ${subset} */` : ''}
@font-face { font-family: '${family}'; font-style: ${style}; font-weight: ${weight}; src: url(${url}) format('woff2'); ${subset ? `unicode-range: ${RANGES[subset]};` : ''} }\n`

/** Google's CJK files have numbers and no comment, and come before the named subsets. */
function sliced(origin, weight) {
  const slices = Object.entries(SLICES).map(([number, range]) =>
    rule('Sliced', `${origin}/slices/${weight}.${number}.woff2`, weight, 'normal').replace(
      ' }',
      `unicode-range: ${range} }`,
    ),
  )
  const latin = rule(
    'Sliced',
    `${origin}/files/latin-${weight}-normal.woff2`,
    weight,
    'normal',
    'latin',
  )
  return slices.join('') + latin
}

function routesFor(origin, browser) {
  const file = (weight, style = 'normal', subset = 'latin') =>
    `${origin}/files/${subset}-${weight}-${style}.woff2`
  const split = variants =>
    variants
      .flatMap(([weight, style]) =>
        Object.keys(RANGES).map(subset =>
          rule('Served', file(weight, style, subset), weight, style, subset),
        ),
      )
      .join('')
  const whole = () => WEIGHTS.map(weight => rule('Served', file(weight), weight, 'normal')).join('')
  return {
    '/google/v1/fonts': () => ({
      familyMetadataList: [
        {
          family: 'Served',
          category: 'Sans Serif',
          subsets: Object.keys(RANGES),
          fonts: { 400: {}, '400i': {}, 700: {}, '700i': {} },
          axes: [],
        },
        {
          family: 'Ranged',
          category: 'Sans Serif',
          subsets: ['latin'],
          fonts: { 400: {}, 700: {} },
          axes: [{ tag: 'wght', min: 100, max: 900, defaultValue: 400 }],
        },
        {
          family: 'Nine',
          category: 'Sans Serif',
          subsets: ['latin'],
          fonts: Object.fromEntries(NINE.map(weight => [weight, {}])),
          axes: [],
        },
        {
          family: 'Sliced',
          category: 'Sans Serif',
          subsets: ['japanese', 'latin'],
          fonts: { 400: {}, 700: {} },
          axes: [],
        },
      ],
    }),
    '/google/v1/css': query => {
      const [family, tags, tuples] = query.get('family').split(/[:@]/)
      const variants = tuples
        .split(';')
        .map(tuple =>
          Object.fromEntries(
            tuple.split(',').map((value, index) => [tags.split(',')[index], value]),
          ),
        )
      if (family === 'Sliced') return variants.map(({ wght }) => sliced(origin, wght)).join('')
      // To an old browser it gives one unsplit WOFF for each weight.
      if (/Firefox\/27/.test(browser)) return whole().replaceAll('woff2', 'woff')
      if (family === 'Ranged') {
        return variants
          .map(({ wght }) =>
            rule(
              family,
              `${origin}/files/variable.woff2`,
              wght.replace('..', ' '),
              'normal',
              'latin',
            ),
          )
          .join('')
      }
      return split(variants.map(({ wght, ital }) => [wght, ital === '1' ? 'italic' : 'normal']))
    },
    '/google/v1/icons': () => `)]}'\n${JSON.stringify({ families: ['Material Icons'] })}`,
    '/google/v1/icon': () => rule('Material Icons', `${origin}/files/icons.woff2`, 400, 'normal'),
    '/bunny/v1/list': () => ({
      served: {
        familyName: 'Served',
        category: 'sans-serif',
        weights: WEIGHTS,
        styles: ['normal', 'italic'],
        variants: { latin: 4, 'latin-ext': 4 },
      },
    }),
    '/bunny/v1/css': query =>
      split(
        query
          .get('family')
          .split(':')[1]
          .split(',')
          .map(name => [Number.parseInt(name), name.endsWith('i') ? 'italic' : 'normal']),
      ),
    '/fontshare/v1/fonts': () => ({
      has_more: false,
      fonts: [
        {
          name: 'Served',
          slug: 'served',
          category: 'Sans',
          axes: [],
          styles: WEIGHTS.map(weight => ({
            is_italic: false,
            is_variable: false,
            weight: { weight, number: weight },
          })),
        },
      ],
    }),
    '/fontshare/v1/css': whole,
    '/fontsource/v1/fonts': () => [
      {
        id: 'served',
        family: 'Served',
        weights: WEIGHTS,
        styles: ['normal'],
        subsets: Object.keys(RANGES),
        defSubset: 'latin',
        variable: false,
        category: 'sans-serif',
      },
    ],
    '/fontsource/v1/fonts/served': () => ({
      unicodeRange: RANGES,
      variants: Object.fromEntries(
        WEIGHTS.map(weight => [
          weight,
          {
            normal: Object.fromEntries(
              Object.keys(RANGES).map(subset => [
                subset,
                { url: { woff2: file(weight, 'normal', subset) } },
              ]),
            ),
          },
        ]),
      ),
    }),
    '/adobe/v1/kit/abc1def': () => ({
      kit: {
        id: 'abc1def',
        families: [{ id: 'x', name: 'Served', css_names: ['served'], variations: ['n4', 'n7'] }],
      },
    }),
    '/adobe/v1/kit-css/abc1def': () => whole().replaceAll('Served', 'served'),
    '/npm/@fontsource/served@latest/index.css': whole,
    '/files/variable.woff2': () => variable('inter'),
    '/files/icons.woff2': () =>
      packageFile('@fontsource/material-icons/files/material-icons-latin-400-normal.woff2'),
  }
}

/** `interfere` may answer a request itself, and says whether it did. */
export function serveProviders(interfere = () => false) {
  return listen((request, response) => {
    const { origin, pathname, searchParams } = new URL(
      request.url,
      `http://${request.headers.host}`,
    )
    if (interfere(pathname, response, request)) return
    const [, variant, format] = /^\/files\/(latin.*)\.(woff2?)$/.exec(pathname) ?? []
    const slice = /^\/slices\/(\d+)\.(\d+)/.exec(pathname)
    if (slice) return response.end(fontsource('m-plus-1p', `${slice[2]}-${slice[1]}-normal`))
    const body = variant
      ? fontsource('poppins', variant, format)
      : routesFor(origin, request.headers['user-agent'])[pathname]?.(searchParams)
    if (body === undefined) response.writeHead(404).end()
    else {
      response.end(typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body))
    }
  })
}
