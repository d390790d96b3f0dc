import { readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { defineConfig } from 'tsdown'
import { sourceDigest } from './scripts/source-digest.js'

/** The name and the export of a CommonJS file that both formats load, if this is to be one. */
function asSharedFile(file) {
  if (basename(file) === 'import-peer.ts') return ['import-peer.cjs', 'name => import(name)']
  if (!/[\\/]metrics[\\/]data[\\/][^\\/]+\.json$/.test(file)) return undefined
  // JSON.parse reads a table several times faster than a JavaScript literal.
  const compact = JSON.stringify(JSON.parse(readFileSync(file, 'utf8')))
  return [`${basename(file, '.json')}.data.cjs`, `JSON.parse(${JSON.stringify(compact)})`]
}

const sharedFiles = {
  name: 'shared-files',
  resolveId: {
    order: 'pre',
    handler(id, importer) {
      const shared = importer && asSharedFile(join(dirname(importer), id))
      if (!shared) return undefined
      const [fileName, value] = shared
      this.emitFile({ type: 'asset', fileName, source: `module.exports = ${value}\n` })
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

// Any import but a path, a module of the bundler's own, or css-tree.
const OTHER_PACKAGE = /^(?![./]|css-tree|\w:[\\/]|\0)/

export default defineConfig({
  entry: ['src/entries/*.ts'],
  format: ['esm', 'cjs'],
  target: 'node20.19',
  define: sourceDigest(),
  dts: true,
  plugins: [sharedFiles],
  inputOptions: { makeAbsoluteExternalsRelative: false },
  // The declarations for `require` are built without `plugins`.
  outputOptions: { plugins: [callableByRequire] },
  // We use 30 kB of css-tree's 2 MB, so that part is built in. NOTICES.md has its licence.
  deps: { onlyBundle: ['css-tree'], neverBundle: [OTHER_PACKAGE] },
  checks: { legacyCjs: false, pluginTimings: false },
})
