// What a build may ask about the project's source. Nothing is read until it does.
import type { Position } from '../../common/diagnostic.ts'
import type { IconWords } from '../../common/faces.ts'
import type { Document } from './document.ts'
import type { BuildProject } from './project.ts'
import { basename } from 'node:path'
import { once, remember } from '../../common/collections.ts'
import { COMPONENT, PAGE, SCRIPT, STYLESHEET, TEMPLATE } from '../../common/file-kinds.ts'
import { MAX_DOCUMENT_BYTES } from '../../common/limits.ts'
import { isWithin, readTextOrNothing } from '../../io/files.ts'
import { listSourceFiles } from '../../io/source-files.ts'
import { findIconWords } from '../../scan/icon-words.ts'
import { MAX_SOURCE_BYTES, readTemplates } from './templates.ts'

export interface Source {
  /** The files that the site's authors wrote. */
  files: () => string[]
  templates: () => Document[]
  iconWords: () => IconWords
  /** The name and text of each file that may hold what a page shows. */
  contents: (withStylesheets?: boolean) => Iterable<[name: string, text: string]>
  /** The first match in any of those files, or in those whose names match `among`. */
  find: (pattern: RegExp, among?: RegExp) => Position | undefined
  /** Whether one matches that went into the build, as far as the bundler tells. */
  isInBuild: (pattern: RegExp) => boolean
}

const MAY_NAME_FONTS = [STYLESHEET, SCRIPT, COMPONENT, PAGE, TEMPLATE]
const HOLDS_CONTENT = /(?<!-lock|package)\.(?:mdx?|json|ya?ml)$/i
const FOR_DEVELOPERS = /^(?:readme|changelog|contributing)\b/i

export function openSource(project: BuildProject): Source {
  const files = once(() => project.builtFiles ?? (project.isAlone ? [] : listSourceFiles(project)))
  const templates = once(() => readTemplates(files(), project, project.head === 'build'))
  const searches = new Map<string, Position | undefined>()
  const filesRead = once(() => project.filesRead?.())

  /** A script that ships in no build, such as a test tool, says nothing about the site. */
  function mayBeShipped(file: string): boolean {
    if (!SCRIPT.test(file) || basename(file).includes('.config.')) return true
    return isWithin(file, project.root) || Boolean(filesRead()?.has(file))
  }

  function* textsWithWords(): Iterable<string> {
    for (const file of files()) {
      const mayHaveWords = [...MAY_NAME_FONTS, HOLDS_CONTENT].some(kind => kind.test(file))
      if (mayHaveWords) yield readTextOrNothing(file, MAX_DOCUMENT_BYTES)
    }
  }

  function* contents(withStylesheets?: boolean): Iterable<[string, string]> {
    const kinds = [
      SCRIPT,
      COMPONENT,
      PAGE,
      TEMPLATE,
      HOLDS_CONTENT,
      ...(withStylesheets ? [STYLESHEET] : []),
    ]
    for (const file of files()) {
      const mayBeShown = kinds.some(kind => kind.test(file))
      const isShown = mayBeShown && mayBeShipped(file) && !FOR_DEVELOPERS.test(basename(file))
      if (isShown) yield [file, readTextOrNothing(file, MAX_DOCUMENT_BYTES)]
    }
  }

  function search(pattern: RegExp, admits: (file: string) => boolean): Position | undefined {
    for (const file of files()) {
      if (!admits(file) || !MAY_NAME_FONTS.some(kind => kind.test(file))) continue
      if (!mayBeShipped(file)) continue
      const text = readTextOrNothing(file, MAX_SOURCE_BYTES)
      const offset = text.search(pattern)
      if (offset >= 0) return { file, text, offset }
    }
  }

  return {
    files,
    templates,
    contents,
    iconWords: once(() => findIconWords(textsWithWords())),
    find: (pattern, among = /./) =>
      remember(searches, `${pattern}${among}`, () => search(pattern, file => among.test(file))),
    isInBuild: pattern => Boolean(search(pattern, file => filesRead()?.has(file) ?? true)),
  }
}
