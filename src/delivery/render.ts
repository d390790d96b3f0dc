import type { FontAsset, ServedFamily } from './serve-family.ts'
import { escapeHtml } from '../css/html.ts'
import { printWeight } from '../css/print.ts'
import { quote } from '../css/tokens.ts'
import { weightOf } from '../common/faces.ts'
import { FILE_SCHEME } from './serve-family.ts'
import { styleOf } from './source-face.ts'

export type UrlOf = (asset: FontAsset) => string

export interface PreloadLink {
  rel: 'preload'
  as: 'font'
  type: string
  href: string
  crossorigin: 'anonymous'
}

const FILE_URL = new RegExp(`url\\("${FILE_SCHEME}([\\w.-]+)"\\)`, 'g')

/** The files to emit, each once. */
export function filesOf(families: ServedFamily[]): FontAsset[] {
  return [
    ...new Map(
      families
        .flatMap(family => family.assets)
        .filter(asset => !asset.inline)
        .map(asset => [asset.name, asset]),
    ).values(),
  ]
}

/** A CSS module may hold no `:root`, so there the variable is registered with the stack as its first value. */
export function renderCss(
  families: ServedFamily[],
  urlOf: UrlOf,
  inModule: boolean = false,
): string {
  return families
    .map(({ rules, assets, variables, stack }) =>
      [
        rules.replace(
          FILE_URL,
          (_, name: string) => `url(${quote(urlOf(assets.find(asset => asset.name === name)!))})`,
        ),
        ...variables.map(variable =>
          inModule
            ? `@property ${variable}{syntax:"*";inherits:true;initial-value:${stack}}`
            : `:root{${variable}:${stack}}`,
        ),
      ].join('\n'),
    )
    .join('\n')
}

export function renderLinks(families: ServedFamily[], urlOf: UrlOf): PreloadLink[] {
  const preloaded = filesOf(
    families.map(family => ({ ...family, assets: family.assets.filter(asset => asset.preload) })),
  )
  return preloaded.map(asset => ({
    rel: 'preload',
    as: 'font',
    type: asset.type,
    href: urlOf(asset),
    crossorigin: 'anonymous',
  }))
}

export function renderHead(families: ServedFamily[], urlOf: UrlOf): string {
  const links = renderLinks(families, urlOf).map(
    link =>
      `<link ${Object.entries(link)
        .map(([name, value]) => `${name}="${escapeHtml(value)}"`)
        .join(' ')}>`,
  )
  return families.length > 0 ? `${links.join('')}<style>${renderCss(families, urlOf)}</style>` : ''
}

function describe({ face, format }: FontAsset): object {
  return { weight: printWeight(weightOf(face)), style: styleOf(face), subset: face.subset, format }
}

/** The code of `virtual:steadyfont`. `declare` gives the statement that binds a variable to a file's URL. */
export function renderModule(
  families: ServedFamily[],
  declare: (asset: FontAsset, variable: string) => string,
): string {
  const files = filesOf(families)
  const urlOf: UrlOf = ({ name }) =>
    `__steadyfont_url_${files.findIndex(file => file.name === name)}__`
  const exported = {
    links: renderLinks(families, urlOf),
    css: renderCss(families, urlOf),
    head: renderHead(families, urlOf),
    families: Object.fromEntries(
      families.map(({ name, stack, variables, assets }) => [
        name,
        {
          stack,
          cssVariable: variables[0],
          files: assets
            .filter(asset => !asset.inline)
            .map(asset => ({ url: urlOf(asset), ...describe(asset) })),
        },
      ]),
    ),
  }
  return [
    ...files.map((file, index) => declare(file, `url${index}`)),
    ...Object.entries(exported).map(
      ([name, value]) =>
        `export const ${name} = ${JSON.stringify(value).replace(/__steadyfont_url_(\d+)__/g, '" + url$1 + "')}`,
    ),
  ].join(';\n')
}

/** The code of `virtual:steadyfont/server`. It holds the bytes, so that it works wherever the server is deployed. */
export function renderServerModule(families: ServedFamily[]): string {
  const files = families.flatMap(({ name, assets }) =>
    assets.map(asset => ({
      family: name,
      ...describe(asset),
      base64: Buffer.from(asset.bytes).toString('base64'),
    })),
  )
  return `const files = ${JSON.stringify(files)};
export function fontBytes(family, { weight, style, subset, format } = {}) {
  const distance = (file, wanted) => Math.max(parseFloat(file.weight) - wanted, wanted - file.weight.split(' ').pop(), 0);
  const oddness = file => distance(file, 400) + (file.style === 'normal' ? 0 : 1000) + ((file.subset ?? 'latin') === 'latin' ? 0 : 2000);
  const [found] = files.filter(file => file.family === family && (weight === undefined || distance(file, weight) === 0)
    && Object.entries({ style, subset, format }).every(([key, value]) => value === undefined || file[key] === value)).sort((a, b) => oddness(a) - oddness(b));
  if (!found) throw new Error('[steadyfont] No such font was declared. There are: ' + files.map(file => [file.family, file.weight, file.style, file.subset, file.format].filter(Boolean).join(' ')).join(', '));
  return Uint8Array.from(atob(found.base64), character => character.charCodeAt(0));
}`
}
