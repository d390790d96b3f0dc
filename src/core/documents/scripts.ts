// A script's edits depend on that script and the options alone. So a server and a browser agree
// on them, and a bundler may cache them.
import type { Edit } from '../../common/edits.ts'
import type { Options } from '../../options/types.ts'
import type { NameInScript } from '../../scan/script/types.ts'
import type { Document, NameInString } from './document.ts'
import { normalize } from 'node:path'
import { familyKey } from '../../common/faces.ts'
import { COMPONENT, isInPackage, SCRIPT, STYLESHEET } from '../../common/file-kinds.ts'
import { isIgnored, namesInOptions, overrideNameFor } from '../../families/names.ts'
import { readTextOrNothing } from '../../io/files.ts'
import { isNamedForSymbols } from '../../scan/css/family-names.ts'
import { mayConcernScript } from '../../scan/script/filter.ts'
import { MAX_SOURCE_BYTES } from './templates.ts'

// Docusaurus writes its config out for the browser, where the links in it are only data.
const COPY_OF_CONFIG = /[\\/]\.docusaurus[\\/]docusaurus\.config\./

interface ReadScript {
  /** Plain data, so that a bundler can keep it in its cache. */
  document: Document
  edits: Edit[]
}

const USES_CH = /\dch\b/

/** A server's build leaves packages as they are, so an edit to one would break hydration. */
export function isOwnScript(id: string): boolean {
  const file = id.replace(/\?.*/, '')
  const isOtherThanCode = STYLESHEET.test(id) || /[?&](?:type=style|(?:raw|url)\b)/.test(id)
  const isScript = SCRIPT.test(file) || COMPONENT.test(file) || id.includes('html-proxy')
  const isOwn = !isInPackage(file) && !COPY_OF_CONFIG.test(file)
  return isScript && !isOtherThanCode && isOwn && !id.startsWith('\0')
}

function overrideFor({ family, mayBeWebFont }: NameInScript, options: Options): string | undefined {
  const isLeftAlone =
    options.editScripts === false || isIgnored(family, options) || isNamedForSymbols(family)
  const mayGetFaces =
    mayBeWebFont || namesInOptions(options).map(familyKey).includes(familyKey(family))
  return mayGetFaces && !isLeftAlone ? overrideNameFor(family, options) : undefined
}

export async function readScript(
  code: string,
  id: string,
  options: Options,
): Promise<ReadScript | undefined> {
  const usesCh = USES_CH.test(code)
  if (!usesCh && !mayConcernScript(code)) return undefined
  const file = id.replace(/\?.*/, '')
  // The parser is large, and many builds never need it.
  const [{ scanCode }, { scriptEdits }] = await Promise.all([
    import('../../scan/script/scan.ts'),
    import('../../scan/script/edits.ts'),
  ])
  // A server's build drops a component's handlers, and must be edited as the browser's is.
  const written = COMPONENT.test(file) ? readTextOrNothing(file, MAX_SOURCE_BYTES) : code
  const scan = scanCode(code, file, written)

  const inStacks = scan.names.map((name): NameInString => {
    const { family, at, mayBeWebFont, stack } = name
    const isEdited = overrideFor(name, options) !== undefined
    return { name: family, at, mayBeWebFont, leadsStack: stack[0] === family, isEdited }
  })
  const { faces, computed, links } = scan
  // Such a string may well end up in a stack, so its font needs faces. It is never edited.
  const inData = scan.data.map(({ family, ...place }): NameInString => ({ name: family, ...place }))
  const script = { faces, computed, names: [...inStacks, ...inData] }
  const text = scan.css + (usesCh ? '\na{width:1ch}' : '')
  if (!text && [links, computed, script.names].every(found => found.length === 0)) return undefined
  return {
    document: { id, kind: 'script', text, origin: { file: normalize(file) }, links, script },
    edits: scriptEdits(scan, name => overrideFor(name, options)),
  }
}
