// Each builds the project's main.js and index.html into dist.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import vitePlugin from '../../dist/vite.mjs'
import webpackPlugin from '../../dist/webpack.mjs'
import { readAll, writeFiles } from './project.js'

export const page = (body = '', head = '') =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8">${head}</head><body>${body}<script type="module" src="/main.js"></script></body></html>`

/** `said` is all that was logged at the info level, and `advice` the lines of it with a code. */
function resultOf(root, warnings, logged) {
  const out = join(root, 'dist')
  const said = logged.filter(line => line.includes('[steadyfont]'))
  const advice = said.filter(line => line.includes('troubleshooting.md#'))
  const read = pattern => (existsSync(out) ? readAll(out, pattern) : '')
  return { out, warnings, said, advice, css: read(/\.css$/), html: read(/\.html$/) }
}

function ensurePage(root) {
  if (!existsSync(join(root, 'index.html'))) writeFiles(root, { 'index.html': page() })
}

/** `options` of false builds without the plugin. */
export async function buildWithVite(
  root,
  options,
  { plugins = [], build = {}, plugin = options !== false && vitePlugin(options), ...config } = {},
) {
  const vite = await import('vite')
  const warnings = []
  const logged = []
  const customLogger = {
    ...vite.createLogger('silent'),
    warn: message => warnings.push(message),
    info: message => logged.push(message),
    warnOnce: () => {},
  }
  ensurePage(root)
  await vite.build({
    root,
    configFile: false,
    logLevel: 'warn',
    customLogger,
    resolve: { alias: { '@': join(root, 'src') } },
    plugins: [...plugins, plugin],
    build: { cssMinify: false, ...build },
    ...config,
  })
  return resultOf(
    root,
    // Rolldown names the plugins of any build that takes three seconds.
    warnings.filter(message => message.includes('steadyfont') && !message.includes('TIMINGS')),
    logged,
  )
}

export async function webpackConfig(
  root,
  options,
  {
    rspack,
    styleLoader,
    html = true,
    cssOptions,
    output,
    plugin = options !== false && webpackPlugin(options),
    ...config
  } = {},
) {
  const bundler = rspack ? (await import('@rspack/core')).rspack : (await import('webpack')).default
  const Extract = rspack
    ? bundler.CssExtractRspackPlugin
    : (await import('mini-css-extract-plugin')).default
  const { default: Html } = await import('html-webpack-plugin')
  const usesPostcss = existsSync(join(root, 'postcss.config.cjs'))
  const chain = (...before) => [
    styleLoader ? 'style-loader' : Extract.loader,
    {
      loader: 'css-loader',
      options: {
        importLoaders: Number(usesPostcss),
        url: { filter: url => !url.startsWith('/') && !url.includes('missing') },
        ...cssOptions,
      },
    },
    ...(usesPostcss ? ['postcss-loader'] : []),
    ...before,
  ]
  ensurePage(root)
  const templateContent = readAll(root, /^index\.html$/).replace(
    '<script type="module" src="/main.js"></script>',
    '',
  )
  return [
    bundler,
    {
      mode: 'production',
      context: root,
      entry: './main.js',
      performance: false,
      optimization: { minimize: false },
      output: { path: join(root, 'dist'), clean: true, ...output },
      resolve: { alias: { '@': join(root, 'src') } },
      module: {
        rules: [
          { test: /\.css$/, use: chain() },
          { test: /\.scss$/, use: chain('sass-loader') },
          { test: /\.less$/, use: chain('less-loader') },
        ],
      },
      plugins: [
        html && new Html({ templateContent, minify: false }),
        !styleLoader && new Extract({ filename: 'css/[name].[contenthash].css' }),
        plugin,
      ],
      ...config,
    },
  ]
}

export async function buildWithWebpack(root, options, settings) {
  const [bundler, config] = await webpackConfig(root, options, settings)
  const logged = []
  const stream = { write: line => logged.push(line.trimEnd()) }
  const compiler = bundler({ infrastructureLogging: { stream, colors: false }, ...config })
  const stats = await promisify(compiler.run.bind(compiler))()
  await promisify(compiler.close.bind(compiler))()
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true })
  if (errors.length > 0) throw new Error(errors.map(error => error.message).join('\n'))
  return resultOf(
    root,
    warnings.map(warning => warning.message).filter(message => message.includes('[steadyfont]')),
    logged,
  )
}
