import { readFileSync } from 'node:fs'
import { defineConfig } from 'tsdown'
import { sourceDigest } from './scripts/source-digest.js'

// JSON.parse reads the tables several times faster than a JavaScript literal, and keeps them small.
const tablesAsText = {
  name: 'tables-as-text',
  load(id) {
    if (!/[\\/]metrics[\\/]data[\\/][^\\/]+\.json$/.test(id)) return undefined
    const compact = JSON.stringify(JSON.parse(readFileSync(id, 'utf8')))
    return { code: `export default JSON.parse(${JSON.stringify(compact)})`, moduleType: 'js' }
  },
}

const PLUGIN_AND_OPTIONS = /export \{ type (\w+)(?: as Options)?, (\w+) as default \};/

function asExportAssignment(_, options, plugin) {
  return [
    `type PluginOptions = ${options};`,
    `declare namespace ${plugin} { export { PluginOptions as Options } }`,
    `export = ${plugin};`,
  ].join('\n')
}

// `require` gives the plugin itself. tsdown declares that only where no type is exported with it.
const callableByRequire = {
  name: 'callable-by-require',
  generateBundle(_, bundle) {
    const declarations = Object.values(bundle).filter(({ fileName }) => fileName.endsWith('.d.cts'))
    for (const file of declarations) {
      file.code = file.code.replace(PLUGIN_AND_OPTIONS, asExportAssignment)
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
  // The declarations for `require` are built without `plugins`.
  outputOptions: { plugins: [callableByRequire] },
  deps: { skipNodeModulesBundle: true, neverBundle: [/^virtual:/] },
  checks: { legacyCjs: false, pluginTimings: false },
})
