// From the files that a bundler has made to documents.
import type { Origin } from '../../io/locate.ts'
import type { Document } from '../documents/document.ts'
import type { OpenFile } from '../documents/public-files.ts'
import type { Build } from './build.ts'
import { join, posix } from 'node:path'
import { groupBy, once } from '../../common/collections.ts'
import { PAGE, PLAIN_CSS } from '../../common/file-kinds.ts'
import { MAX_SEARCHED_BYTES } from '../../common/limits.ts'
import { Problem } from '../../common/problem.ts'
import { decodeFile } from '../../io/encoding.ts'
import { readTextOrNothing } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'
import { unreadableFault } from '../diagnostics/faults.ts'

export interface OutputFile extends Pick<
  Document,
  'isCopied' | 'isEntry' | 'readOnly' | 'isFitted'
> {
  name: string
  content: () => string | Uint8Array
  /** The file that it was made from, from the project's root. */
  sourceName?: string
}

/** Finds the file that a URL in another means, whatever public path stands before its name. */
function originsIn(files: OutputFile[], root: string): (file: OutputFile) => Origin {
  const byName = once(() => groupBy(files, ({ name }) => posix.basename(pathOfUrl(name))))
  return ({ name, sourceName }) => ({
    file: join(root, pathOfUrl(sourceName ?? name)),
    locate(url) {
      const path = pathOfUrl(url)
      const namesakes = byName().get(posix.basename(path)) ?? []
      const beside = posix.join(posix.dirname(name), path)
      const longestFirst = namesakes.toSorted((a, b) => b.name.length - a.name.length)
      const found =
        namesakes.find(file => pathOfUrl(file.name) === beside) ??
        longestFirst.find(file => `/${path}`.endsWith(`/${pathOfUrl(file.name)}`))
      return (
        found && {
          name: pathOfUrl(found.sourceName ?? found.name),
          bytes: Buffer.from(found.content()),
        }
      )
    },
  })
}

/** The pages and stylesheets among them. One that cannot be decoded is left out, with a warning. */
export function openFiles({ project, round }: Build, files: OutputFile[]): OpenFile[] {
  const originOf = originsIn(files, project.root)
  const wanted = files.filter(({ name }) => PAGE.test(name) || PLAIN_CSS.test(name))
  return wanted.flatMap(file => {
    const { name: id, isEntry, isCopied, readOnly, isFitted } = file
    const kind = PAGE.test(id) ? 'html' : 'css'
    const flags = { isEntry, isCopied, readOnly, isFitted }
    const document: Document = { id, kind, text: '', ...flags, origin: originOf(file) }
    try {
      const decoded = decodeFile(file.content())
      return [{ ...decoded, name: id, document: { ...document, text: decoded.text } }]
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem
      const hasFonts = mayConcernFonts(String(file.content()))
      if (hasFonts) round.diagnostics.push(unreadableFault(document, problem))
      return []
    }
  })
}

/** The source map of a file that is served as it is. */
export function mapBeside({ name, document }: OpenFile): OutputFile | undefined {
  const text = readTextOrNothing(`${document.origin.file}.map`, MAX_SEARCHED_BYTES)
  return text ? { name: `${name}.map`, content: () => text } : undefined
}
