import '@fontsource/poppins/400.css'
import '@fontsource/poppins/700.css'
import 'virtual:uno.css'
