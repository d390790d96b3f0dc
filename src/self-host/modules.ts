// The code of the virtual modules.
import type { Asset } from '../io/assets.ts'
import type { UrlOf } from './render.ts'
import type { FontAsset, ServedFamily } from './serve-family.ts'
import { weightOf } from '../common/faces.ts'
import { printWeight } from '../scan/css/print.ts'
import { printHead } from '../scan/html/head.ts'
import { filesOf, renderCss, renderLinks } from './render.ts'
import { styleOf } from './source-face.ts'

/** Gives the statement that binds a variable to a file's URL. */
export type DeclareUrl = (asset: Asset, variable: string) => string

const URL_PLACE = /__steadyfont_url_(\d+)__/g

const FONT_BYTES = `
const distance = (file, wanted) =>
  Math.max(parseFloat(file.weight) - wanted, wanted - file.weight.split(' ').pop(), 0);
const oddness = file =>
  distance(file, 400) +
  (file.style === 'normal' ? 0 : 1000) +
  ((file.subset ?? 'latin') === 'latin' ? 0 : 2000);
const nameOf = file =>
  [file.family, file.weight, file.style, file.subset, file.format].filter(Boolean).join(' ');

export function fontBytes(family, { weight, style, subset, format } = {}) {
  const wanted = Object.entries({ family, style, subset, format });
  const [found] = files
    .filter(file => wanted.every(([key, value]) => value === undefined || file[key] === value))
    .filter(file => weight === undefined || distance(file, weight) === 0)
    .sort((a, b) => oddness(a) - oddness(b));
  if (!found) {
    const declared = files.map(nameOf).join(', ');
    throw new Error('[steadyfont] No such font was declared. There are: ' + declared);
  }
  return Uint8Array.from(atob(found.base64), character => character.charCodeAt(0));
}`

function describe({ face, format }: FontAsset): object {
  return { weight: printWeight(weightOf(face)), style: styleOf(face), subset: face.subset, format }
}

function describeFamily({ stack, variables, assets }: ServedFamily, urlOf: UrlOf): object {
  const files = assets.filter(asset => !asset.inline)
  return {
    stack,
    cssVariable: variables[0],
    files: files.map(asset => ({ url: urlOf(asset), ...describe(asset) })),
  }
}

/** `virtual:steadyfont`. */
export function renderModule(
  families: ServedFamily[],
  script: string,
  declare: DeclareUrl,
): string {
  const files = filesOf(families)
  const urlOf: UrlOf = ({ name }) =>
    `__steadyfont_url_${files.findIndex(file => file.name === name)}__`
  const links = renderLinks(families, urlOf)
  const css = renderCss(families, urlOf)
  const exported = {
    links,
    css,
    script,
    head: printHead({ links, css }),
    families: Object.fromEntries(
      families.map(family => [family.name, describeFamily(family, urlOf)]),
    ),
  }

  const urls = files.map((file, index) => declare(file, `url${index}`))
  const statements = Object.entries(exported).map(([name, value]) => {
    return `export const ${name} = ${JSON.stringify(value).replace(URL_PLACE, '" + url$1 + "')}`
  })
  return [...urls, ...statements].join(';\n')
}

/** `virtual:steadyfont/server`. It holds the bytes, so it works wherever the server is deployed. */
export function renderServerModule(families: ServedFamily[]): string {
  const files = families.flatMap(({ name, assets }) =>
    assets.map(asset => ({
      family: name,
      ...describe(asset),
      base64: Buffer.from(asset.bytes).toString('base64'),
    })),
  )
  return `const files = ${JSON.stringify(files)};${FONT_BYTES}`
}
