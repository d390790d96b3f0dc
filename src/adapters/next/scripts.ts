// What a Turbopack build's scripts say about fonts. The loader cannot tell us, since it does not
// run for a script that is in the cache. So they are read from the source.
import type { Build } from '../../core/drivers/build.ts'
import type { Document } from '../../core/documents/document.ts'
import type { EditedScript } from '../../core/drivers/script.ts'
import type { Publish } from '../../io/assets.ts'
import { readFileSync } from 'node:fs'
import { SCRIPT } from '../../common/file-kinds.ts'
import { MAX_SOURCE_BYTES } from '../../core/documents/templates.ts'
import { editScript } from '../../core/drivers/script.ts'
import { OWN_STYLESHEET } from '../../io/assets.ts'
import { readTextOrNothing } from '../../io/files.ts'

// The host or the file, and the first word of the first family.
const WORDS_OF_LINK = /(?<=\/\/)[\w.-]+|[\w.-]+\.css|(?<=\?family=)\w+/g

/** Text that a compiled script still has: all the words of one of these lists. */
function tracesOf({ document: { links = [], script }, edits }: EditedScript): string[][] {
  const declared = [
    ...edits.flatMap(({ text }) => OWN_STYLESHEET.exec(text)?.[0] ?? []).map(name => [name]),
    ...links.map(({ url }): string[] => url.match(WORDS_OF_LINK) ?? []),
    ...script!.faces.map(({ family }) => [family]),
  ]
  if (declared.length > 0) return declared
  return script!.computed.length > 0 ? [[]] : script!.names.map(({ name }) => [name])
}

/** A script that left no trace in `outputFiles` is one that no route imports. */
export async function shippedScripts(
  build: Build,
  outputFiles: string[],
  publish: Publish,
): Promise<Document[]> {
  const traces = new Map<Document, string[][]>()
  for (const file of build.workspace().source.files()) {
    if (!SCRIPT.test(file) || /\.config\.\w+$/.test(file)) continue
    const script = await editScript(build, readTextOrNothing(file, MAX_SOURCE_BYTES), file, {
      publish,
    })
    if (script) traces.set(script.document, tracesOf(script))
  }

  const unseen = new Map(traces)
  for (const file of outputFiles) {
    if (unseen.size === 0 || !SCRIPT.test(file) || file.endsWith('manifest.js')) continue
    const code = readFileSync(file, 'utf8')
    for (const [document, lists] of unseen) {
      if (lists.some(words => words.every(word => code.includes(word)))) unseen.delete(document)
    }
  }
  return [...traces.keys()].filter(document => !unseen.has(document))
}
