// What a file is, going by its name. Each pattern also matches a module's ID, with its query.

export const STYLESHEET_EXTENSIONS = 'css|pcss|postcss|sss|scss|sass|less|styl|stylus'

function endingIn(extensions: string): RegExp {
  return new RegExp(`\\.(?:${extensions})(?:$|\\?)`, 'i')
}

/** In any language that compiles to CSS. */
export const STYLESHEET: RegExp = endingIn(STYLESHEET_EXTENSIONS)
export const PLAIN_CSS: RegExp = endingIn('css')
export const CSS_MODULE: RegExp = /\.module\.\w+(?:$|\?)/
export const PAGE: RegExp = endingIn('html?')
export const SCRIPT: RegExp = endingIn('[cm]?[jt]sx?')
export const COMPONENT: RegExp = endingIn('vue|svelte|astro|marko')
export const FONT_FILE: RegExp = /\.(?:woff2?|[ot]tf|[ot]tc)$/i

/** What servers and site generators make pages from. */
export const TEMPLATE: RegExp = endingIn(
  [
    'php|phtml|twig|latte|antlers|erb|haml|slim|jinja2?|j2|njk|nunjucks|liquid|ejs|hbs|handlebars',
    'mustache|pug|jade|edge|eta|webc|cshtml|razor|heex|eex|gohtml|tmpl|tpl|templ|jsp|ftl',
  ].join('|'),
)

export function isInPackage(file: string): boolean {
  return /(?:^|[\\/])(?:node_modules|\.yarn)[\\/]/.test(file)
}

/** Whether a bundler's module may write text or classes. One made from a stylesheet names all. */
export function isShippedCode(id: string): boolean {
  return !STYLESHEET.test(id) && !/[?&]type=style/.test(id) && !FONT_FILE.test(id)
}

/** An icon font's stand-in, as a plugin or `apply` names it. */
export const STAND_IN_URL: RegExp = /(?:^|\/)steadyfont-(?:apply-)?[\da-f]{10}\.woff2(?:\?|$)/

/** The files that `optimize` makes: a whole font that is self-hosted or converted, and a cut. */
export const OPTIMIZED_FONT: RegExp = /-(whole|cut)-[\da-f]{10}\.\w+(?:\?|$)/
export const CUT_FONT: RegExp = /-cut-[\da-f]{10}\.woff2(?:\?|$)/
