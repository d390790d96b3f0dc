import { reactRouter } from '@react-router/dev/vite'
import tailwindcss from '@tailwindcss/vite'
import steadyfont from 'steadyfont/vite'

export default { plugins: [tailwindcss(), reactRouter(), steadyfont()] }
