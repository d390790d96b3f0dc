import js from '@eslint/js'
import stylistic from '@stylistic/eslint-plugin'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

export default defineConfig(
  globalIgnores(['**/dist', '**/.tmp', 'examples/*/{.next,.nuxt,.output,.astro,.cache,.docusaurus,build,out,public}']),
  js.configs.recommended,
  stylistic.configs.customize({ jsx: true }),
  { rules: { '@stylistic/list-style': 'off' } },
  { languageOptions: { globals: { ...globals.node, ...globals.browser }, parserOptions: { ecmaFeatures: { jsx: true } } } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
)
