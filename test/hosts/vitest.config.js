import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/hosts/*.test.js'],
    globalSetup: ['test/hosts/support/pack.js'],
    maxWorkers: 2,
    testTimeout: 600_000,
    hookTimeout: 900_000,
  },
})
