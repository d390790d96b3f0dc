// One Vite build in this process. Prints what it cost, the loading of the plugin included.
import { build } from 'vite'

const PLUGINS = {
  none: () => [],
  fontaine: async () => [(await import('fontaine')).FontaineTransform.vite({ fallbacks: {} })],
  steadyfont: async () => [(await import('../dist/vite.mjs')).default()],
}

const [name, root] = process.argv.slice(2)
const start = performance.now()
await build({ root, configFile: false, logLevel: 'error', plugins: await PLUGINS[name]() })
console.log(
  JSON.stringify({
    ms: performance.now() - start,
    megabytes: process.resourceUsage().maxRSS / 1024,
  }),
)
