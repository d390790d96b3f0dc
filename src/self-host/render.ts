// Prints the declared fonts as rules and links.
import type { Asset, Publish } from '../io/assets.ts'
import type { Head } from '../scan/html/head.ts'
import type { ServedFamily } from './serve-family.ts'
import { stylesheetAsset } from '../io/assets.ts'
import { quote } from '../scan/css/tokens.ts'

export type UrlOf = (asset: Asset) => string

export type PreloadLink = {
  rel: 'preload'
  as: 'font'
  type: string
  href: string
  crossorigin: 'anonymous'
}

export const FILE_SCHEME = 'steadyfont-file:'

const FILE_URL = new RegExp(`url\\("${FILE_SCHEME}([\\w.-]+)"\\)`, 'g')

function eachOnce(assets: Asset[]): Asset[] {
  return [...new Map(assets.map(asset => [asset.name, asset])).values()]
}

/** The files to emit. */
export function filesOf(families: ServedFamily[]): Asset[] {
  const fonts = families.flatMap(family => family.assets).filter(asset => !asset.inline)
  return eachOnce([...fonts, ...families.flatMap(family => family.standIns)])
}

export function preloadsOf(families: ServedFamily[]): Asset[] {
  return eachOnce(families.flatMap(family => family.assets).filter(asset => asset.preload))
}

/** A CSS module may hold no `:root`, so there the stack is the variable's initial value. */
function variableRule(variable: string, stack: string, inModule: boolean): string {
  if (!inModule) return `:root{${variable}:${stack}}`
  return `@property ${variable}{syntax:"*";inherits:true;initial-value:${stack}}`
}

export function renderCss(
  families: ServedFamily[],
  urlOf: UrlOf,
  inModule: boolean = false,
): string {
  const rules = families.flatMap(
    ({ rules: faces, assets, standIns, variables, stack, iconClass }) => {
      const files = [...assets, ...standIns]
      const urlFor = (name: string): string => urlOf(files.find(asset => asset.name === name)!)
      return [
        faces.replace(FILE_URL, (_, name: string) => `url(${quote(urlFor(name))})`),
        ...variables.map(variable => variableRule(variable, stack, inModule)),
        // A CSS module would rename the class.
        ...(iconClass && !inModule ? [iconClass] : []),
      ]
    },
  )
  return rules.join('\n')
}

export function preloadLink(href: string, type: string): PreloadLink {
  return { rel: 'preload', as: 'font', type, href, crossorigin: 'anonymous' }
}

export function renderLinks(families: ServedFamily[], urlOf: UrlOf): PreloadLink[] {
  const standIns = eachOnce(families.flatMap(family => family.standIns))
  return [...standIns, ...preloadsOf(families)].map(asset => preloadLink(urlOf(asset), asset.type))
}

export interface HeadSettings {
  /** The page's stylesheets have the rules already. */
  hasRules?: boolean
  isInline?: boolean
  /** They go where the fonts' own rules do. */
  moreRules?: string
}

export function renderHead(
  families: ServedFamily[],
  publish: Publish,
  { hasRules, isInline, moreRules = '' }: HeadSettings,
): Head {
  const links = renderLinks(families, publish)
  const css = hasRules ? '' : renderCss(families, asset => publish(asset, !isInline)) + moreRules
  if (!css || isInline) return { links, css }
  return { links: [...links, { rel: 'stylesheet', href: publish(stylesheetAsset(css)) }], css: '' }
}
