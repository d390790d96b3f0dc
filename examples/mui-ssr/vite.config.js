import react from '@vitejs/plugin-react'
import steadyfont from 'steadyfont/vite'

export default { plugins: [react(), steadyfont()] }
