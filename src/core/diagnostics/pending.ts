// A diagnostic before it has its line, and the way from there to a line in the user's own files.
import type { Diagnostic, Position } from '../../common/diagnostic.ts'
import type { Workspace } from '../site/workspace.ts'
import { minBy } from '../../common/collections.ts'
import { SCRIPT } from '../../common/file-kinds.ts'
import { readTextOrNothing } from '../../io/files.ts'
import { MAX_SOURCE_BYTES } from '../documents/templates.ts'

export interface PendingDiagnostic extends Omit<Diagnostic, 'file' | 'line' | 'column'> {
  position?: Position
  /** The name that stands there, if it is not the family's. */
  writtenAs?: string
  /** Those with the same topic get one message. By default that is one for a family or a file. */
  topic?: string
  /** A few words for the report. */
  summary?: string
  /** Part of the site was out of sight, so it is for the report alone. */
  isForReportOnly?: boolean
}

/** Matches the name in a stack, a URL or a package's name. */
export function namePattern(family: string, before: string = ''): RegExp {
  const words = family.split(/[^\p{L}\d]+/u).filter(Boolean)
  const name = words.join('(?:%20|[\\s+_-])*')
  return new RegExp(`${before}(?<![\\p{L}\\d])${name}(?![\\p{L}\\d])`, 'giu')
}

/** A bundler hands over compiled text, so the place is found again in the text that was written. */
export function inSource(position: Position, workspace: Workspace, family?: string): Position {
  const { project, source } = workspace
  const { file, text, offset } = position
  if (text !== undefined && (project.isAlone || project.builtFiles)) return position
  const written = readTextOrNothing(file, MAX_SOURCE_BYTES)
  const isAsWritten = text === undefined ? SCRIPT.test(file) && offset > 0 : text === written
  if (isAsWritten) return { file, offset, text: written }

  const isRule = text?.startsWith('@font-face', offset)
  const starts = isRule ? ['@font-face\\s*\\{[^}]*?', ''] : ['']
  for (const pattern of family ? starts.map(start => namePattern(family, start)) : []) {
    const nearest = minBy(written.matchAll(pattern), ({ index }) => Math.abs(index - offset))
    const found = nearest ? { file, text: written, offset: nearest.index } : source.find(pattern)
    if (found) return found
  }
  return { file, offset }
}
