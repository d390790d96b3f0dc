import js from '@eslint/js'
import stylistic from '@stylistic/eslint-plugin'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

const READERS = ['common', 'scan', 'options', 'io']

/** The folders of src/, and the others that each may import. docs/architecture.md explains them. */
export const MAY_IMPORT = {
  common: [],
  scan: ['common'],
  metrics: ['common'],
  fit: ['common', 'scan', 'metrics'],
  options: ['common', 'scan'],
  io: ['common'],
  families: [...READERS, 'metrics', 'fit'],
  'self-host': [...READERS, 'metrics', 'families'],
  optimize: [...READERS, 'metrics', 'families', 'self-host'],
  core: [...READERS, 'families', 'self-host', 'optimize'],
  adapters: [...READERS, 'families', 'self-host', 'core'],
  fontaine: [...READERS, 'metrics'],
  cli: [...READERS, 'metrics', 'fit', 'self-host', 'core'],
  entries: ['common', 'options', 'self-host', 'adapters', 'fontaine', 'cli'],
}

function importRule([folder, allowed]) {
  const others = Object.keys(MAY_IMPORT).filter(name => ![folder, ...allowed].includes(name))
  const path = `/^(\\.\\.\\u002F)+(${others.join('|')})\\u002F/`
  const rule = {
    // A selector sees import() and re-exports too.
    selector: `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration)[source.value=${path}]`,
    message: `${folder}/ may import only: ${allowed.join(', ') || 'itself'}.`,
  }
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-syntax': ['error', rule] } }
}

export default defineConfig(
  globalIgnores([
    '**/dist',
    '**/.tmp',
    'examples/*/{.next,.nuxt,.output,.astro,.cache,.docusaurus,.svelte-kit,.react-router}',
    'examples/*/{build,out,public,_site}',
  ]),
  js.configs.recommended,
  {
    rules: { curly: ['error', 'multi-line'] },
    languageOptions: {
      globals: { ...globals.node, ...globals.browser },
      parserOptions: { ecmaFeatures: { jsx: true } },
    },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    plugins: { stylistic },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // The formatter wraps neither comments nor strings.
      'stylistic/max-len': ['error', { code: 100, ignoreRegExpLiterals: true }],
    },
  },
  Object.entries(MAY_IMPORT).map(importRule),
)
