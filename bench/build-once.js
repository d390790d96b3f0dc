// One Vite build in this process. Prints what it cost, the loading of the plugin included.
import { readFileSync } from 'node:fs'
import { build } from 'vite'

const PLUGINS = {
  none: () => [],
  fontaine: async () => [(await import('fontaine')).FontaineTransform.vite({ fallbacks: {} })],
  steadyfont: async () => [(await import('../dist/vite.mjs')).default()],
}

/** `maxRSS` would do, but it starts at the size of the process that ran this one. */
function peakMegabytes() {
  const status = readFileSync('/proc/self/status', 'utf8')
  return Number(/VmHWM:\s*(\d+)/.exec(status)[1]) / 1024
}

const [name, root] = process.argv.slice(2)
const start = performance.now()
await build({ root, configFile: false, logLevel: 'error', plugins: await PLUGINS[name]() })
console.log(
  JSON.stringify({
    ms: performance.now() - start,
    megabytes: peakMegabytes(),
  }),
)
