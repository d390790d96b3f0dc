import { readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { defineConfig } from 'tsdown'
import { sourceDigest } from './scripts/source-digest.js'

// Each table is one file, which both formats load. JSON.parse reads it several times faster than a
// JavaScript literal.
const sharedTables = {
  name: 'shared-tables',
  resolveId: {
    order: 'pre',
    handler(id, importer) {
      const file = importer && id.endsWith('.json') ? join(dirname(importer), id) : ''
      if (!/[\\/]metrics[\\/]data[\\/]/.test(file)) return undefined
      const compact = JSON.stringify(JSON.parse(readFileSync(file, 'utf8')))
      const fileName = `${basename(file, '.json')}.data.cjs`
      const source = `module.exports = JSON.parse(${JSON.stringify(compact)})\n`
      this.emitFile({ type: 'asset', fileName, source })
      return { id: `./${fileName}`, external: true }
    },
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
  plugins: [sharedTables],
  inputOptions: { makeAbsoluteExternalsRelative: false },
  // The declarations for `require` are built without `plugins`.
  outputOptions: { plugins: [callableByRequire] },
  deps: { skipNodeModulesBundle: true, neverBundle: [/^virtual:/] },
  checks: { legacyCjs: false, pluginTimings: false },
})
