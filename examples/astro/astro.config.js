import tailwind from '@tailwindcss/vite'
import steadyfont from 'steadyfont/astro'

export default {
  integrations: [steadyfont()],
  vite: { plugins: [tailwind()] },
}
