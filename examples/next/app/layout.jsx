import '@fontsource/poppins/400.css'
import '@fontsource/poppins/700.css'
import './style.css'

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>{children}</body>
    </html>
  )
}
