// Loaded ahead of the command line, so that its downloads never leave this machine.
import { contentAt } from './hosts.js'

globalThis.fetch = async url => {
  const content = contentAt(String(url))
  if (!content) throw new TypeError('fetch failed')
  return new Response(content)
}
