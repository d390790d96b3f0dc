import { svelte } from '@sveltejs/vite-plugin-svelte'
import vue from '@vitejs/plugin-vue'
import steadyfont from 'steadyfont/vite'

export default {
  plugins: [vue(), svelte(), steadyfont()],
}
