import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const STATIC = [
  'inter',
  'poppins',
  'montserrat',
  'lato',
  'open-sans',
  'oswald',
  'playfair-display',
  'merriweather',
  'lora',
  'jetbrains-mono',
  'nunito',
  'work-sans',
  'ibm-plex-sans',
  'pt-serif',
  'libre-baskerville',
  'space-grotesk',
  'barlow',
  'fira-code',
  'roboto-slab',
]
const VARIABLE = ['dm-sans', 'raleway', 'rubik', 'manrope', 'source-serif-4']

export const packageFile = path => fileURLToPath(new URL(`node_modules/${path}`, import.meta.url))

export function fontsourceFont(id, variable = false) {
  const name = `@fontsource${variable ? '-variable' : ''}/${id}`
  const { family, category, subsets } = JSON.parse(
    readFileSync(packageFile(`${name}/metadata.json`), 'utf8'),
  )
  const sheets = (
    variable ? ['wght.css', 'wght-italic.css'] : ['400.css', '400-italic.css', '700.css']
  )
    .map(sheet => packageFile(`${name}/${sheet}`))
    .filter(existsSync)
  return {
    id,
    variable,
    family: variable ? `${family} Variable` : family,
    generic: category,
    subsets,
    sheets,
  }
}

export const FONTS = [
  ...STATIC.map(id => fontsourceFont(id)),
  ...VARIABLE.map(id => fontsourceFont(id, true)),
]
