import { defineConfig } from 'vitest/config'
import { sourceDigest } from './scripts/source-digest.js'

export default defineConfig({
  define: sourceDigest(),
  test: {
    include: ['test/**/*.test.js'],
    exclude: ['test/hosts/**', '**/.tmp/**'],
    setupFiles: ['test/support/loopback-only.js'],
    maxWorkers: 2,
    testTimeout: 90_000,
    hookTimeout: 90_000,
    // The built package is loaded by Node itself, as a user's would be.
    server: { deps: { external: [/\/dist\//] } },
  },
})
