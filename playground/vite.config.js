import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vite'
import steadyfont from '../dist/vite.mjs'

export default defineConfig({
  plugins: [steadyfont()],
  // The font reader runs in the browser here.
  resolve: { alias: { 'node:zlib': fileURLToPath(new URL('src/zlib.ts', import.meta.url)) } },
  build: { assetsInlineLimit: 0, chunkSizeWarningLimit: 1000 },
})
