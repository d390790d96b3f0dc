import '@fontsource/poppins/400.css'
import '@fontsource/poppins/700.css'
import { hydrateRoot } from 'react-dom/client'
import App from './App.jsx'

hydrateRoot(document.getElementById('root'), <App />)
