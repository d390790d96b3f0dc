// Google's stylesheet for an icon font has a class, which a provider's list of faces leaves out.
import type { FontDeclaration } from '../options/font-types.ts'

const GOOGLE_ICONS = /^material (?:icons|symbols)(?: [a-z]+)*$/i
const DECLARATIONS = [
  'font-weight:normal;font-style:normal;font-size:24px;line-height:1;letter-spacing:normal',
  'text-transform:none;display:inline-block;white-space:nowrap;word-wrap:normal;direction:ltr',
  'font-feature-settings:"liga";-webkit-font-smoothing:antialiased',
].join(';')

/** `names` are the family's and its override's, in quotes. Other fonts get nothing. */
export function iconClassFor(entries: FontDeclaration[], names: string[]): string {
  const entry = entries.find(({ provider, family }) => provider && GOOGLE_ICONS.test(family))
  if (!entry) return ''
  const name = entry.family.toLowerCase().replaceAll(' ', '-')
  return `.${name}{font-family:${names.join(', ')};${DECLARATIONS}}`
}
