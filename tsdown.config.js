import { readFileSync } from 'node:fs'
import { defineConfig } from 'tsdown'
import { sourceDigest } from './scripts/source-digest.js'

// JSON.parse reads the tables several times faster than a JavaScript literal, and keeps them small.
const tablesAsText = {
  name: 'tables-as-text',
  load(id) {
    if (!/[\\/]font[\\/]data[\\/][^\\/]+\.json$/.test(id)) return undefined
    return {
      code: `export default JSON.parse(${JSON.stringify(JSON.stringify(JSON.parse(readFileSync(id, 'utf8'))))})`,
      moduleType: 'js',
    }
  },
}

export default defineConfig({
  entry: ['src/entries/*.ts'],
  format: ['esm', 'cjs'],
  target: 'node20.19',
  define: sourceDigest(),
  dts: true,
  plugins: [tablesAsText],
  deps: { skipNodeModulesBundle: true, neverBundle: [/^virtual:/] },
  checks: { legacyCjs: false, pluginTimings: false },
})
