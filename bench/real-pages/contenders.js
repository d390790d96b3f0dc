// Each contender gives a function from a URL to what a visitor of the template would get there.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { FontaineTransform } from 'fontaine'
import { contentAt, fileBehind } from './hosts.js'
import { unpack, WORK } from './templates.js'

export const ORIGIN = 'http://127.0.0.1'

const beside = path => fileURLToPath(new URL(path, import.meta.url))

function fileIn(folder, url) {
  if (!url.startsWith(ORIGIN)) return fileBehind(url)
  const file = join(folder, decodeURIComponent(new URL(url).pathname))
  return statSync(file, { throwIfNoEntry: false })?.isFile() ? file : undefined
}

export function served(folder) {
  return url => {
    const file = fileIn(folder, url)
    return file ? readFileSync(file) : contentAt(url)
  }
}

/** Gives the folder of the fitted site. `name` is a fit, or `optimize`. */
export function applied(template, name) {
  const out = join(WORK, name, template.name)
  rmSync(out, { recursive: true, force: true })
  const command = [beside('../../dist/cli.mjs'), 'apply', unpack(template), '--out', out]
  const flags = name === 'optimize' ? ['--optimize'] : ['--fit', name]
  const args = ['--import', beside('offline.js'), ...command, ...flags]
  execFileSync(process.execPath, args, { stdio: 'pipe' })
  return out
}

/** It reads no links, so it is handed the linked stylesheets too, as if they were the site's. */
function withFontaine(template) {
  const folder = unpack(template)
  return async url => {
    const content = served(folder)(url)
    if (!content || !/\.css\b|\/(?:css2?|icon)\?/.test(url)) return content
    const resolvePath = path => pathToFileURL(fileIn(folder, new URL(path, url).href) ?? folder)
    const { transform } = FontaineTransform.raw({ fallbacks: {}, resolvePath })
    const id = fileIn(folder, url) ?? join(folder, 'linked.css')
    return (await (transform.handler ?? transform)(String(content), id))?.code ?? content
  }
}

export const CONTENDERS = {
  none: template => served(unpack(template)),
  fontaine: withFontaine,
  balanced: template => served(applied(template, 'balanced')),
  exact: template => served(applied(template, 'exact')),
}
