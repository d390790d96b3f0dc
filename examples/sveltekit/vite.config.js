import adapter from '@sveltejs/adapter-node'
import { sveltekit } from '@sveltejs/kit/vite'
import steadyfont from 'steadyfont/vite'

export default { plugins: [sveltekit({ adapter: adapter() }), steadyfont()] }
