// One Vite build of a copy of a template, in a process of its own. The argument is JSON.
import { readFileSync } from 'node:fs'
import { build } from 'vite'
import { fontlessFor, webfontDownloadFor } from './vite-peers.js'

const steadyfont = async options => (await import('../../dist/vite.mjs')).default(options)

const PLUGINS = {
  none: () => [],
  default: () => steadyfont(),
  optimize: () => steadyfont({ optimize: true }),
  'webfont-dl': webfontDownloadFor,
  fontless: fontlessFor,
}

const { plugin, outDir, pages, fontUrls } = JSON.parse(process.argv[2])
const texts = () => pages.map(page => readFileSync(page, 'utf8'))
await build({
  configFile: false,
  logLevel: 'error',
  plugins: [await PLUGINS[plugin]({ texts, fontUrls })],
  // Older templates have hacks for Internet Explorer, which would stop the minifier.
  css: { lightningcss: { errorRecovery: true } },
  build: { outDir, emptyOutDir: false, rollupOptions: { input: pages } },
})
