import steadyfont from 'steadyfont/vite'
import unocss from 'unocss/vite'

export default { plugins: [unocss(), steadyfont()] }
