// Hands diagnostics to a bundler's log, each once, and fails the build under `strict`.
import type { Code, Diagnostic, Position } from '../../common/diagnostic.ts'
import type { Workspace } from '../site/workspace.ts'
import type { PendingDiagnostic } from './pending.ts'
import { lineAndColumn, printable } from '../../common/diagnostic.ts'
import { familyKey } from '../../common/faces.ts'
import { relativeUrl } from '../../io/files.ts'
import { inSource } from './pending.ts'

export interface Message extends Diagnostic {
  /** The place, the message and the code, on one line. */
  text: string
  /** In the text that the bundler handed over. */
  position?: Position
}

/** How a bundler hears from a build. */
export interface Logger {
  warn: (message: Message) => void
  /** For advice and the summary. It must be nothing that a tool counts as a warning. */
  inform: (text: string) => void
  /** Fails the build in the bundler's own way. Without it, an error is thrown. */
  fail?: (message: Message) => void
  watch?: (file: string, exists: boolean) => void
}

export const CONSOLE: Logger = {
  warn: ({ text }) => console.warn(`[steadyfont] ${text}`),
  inform: text => console.log(`[steadyfont] ${text}`),
}

/** For a server's build, whose faults the browser's build reports. `strict` still fails it. */
export const SILENT: Logger = { warn() {}, inform() {} }

export function helpFor(code: Code): string {
  return `[${code}] See steadyfont/docs/troubleshooting.md#${code}`
}

function messageOf(pending: PendingDiagnostic, workspace: Workspace): Message {
  const { code, level, family, position, writtenAs = family } = pending
  const diagnostic = { code, level, family, message: printable(pending.message) }
  const text = `${diagnostic.message} ${helpFor(code)}`
  if (!position) return { ...diagnostic, text }
  const { file, text: source, offset } = inSource(position, workspace, writtenAs)
  const point = source === undefined ? undefined : lineAndColumn(source, offset)
  const path = file && printable(relativeUrl(workspace.project.root, file))
  const place = [path, point?.line, point?.column].filter(Boolean).join(':')
  return { ...diagnostic, file, ...point, text: place ? `${place} ${text}` : text, position }
}

/** A font gets one message, however many files declare it. */
export function topicOf({ topic, family, level, message, position }: PendingDiagnostic): string {
  if (topic !== undefined) return topic
  return family === undefined ? `${position?.file} ${message}` : `${level} ${familyKey(family)}`
}

export function logDiagnostics(
  diagnostics: PendingDiagnostic[],
  logger: Logger,
  workspace: Workspace,
): void {
  const { logged, options } = workspace
  const { strict, quiet } = options
  const certain = diagnostics.filter(({ isForReportOnly }) => !isForReportOnly)
  const warnings = certain.filter(({ level }) => level === 'warning')
  if (strict && !logger.fail && warnings.length > 0) {
    const byTopic = new Map(warnings.toReversed().map(each => [topicOf(each), each]))
    const texts = [...byTopic.values()].map(each => messageOf(each, workspace).text)
    throw new Error(`[steadyfont] ${texts.reverse().join('\n')}`)
  }

  for (const diagnostic of quiet ? warnings : certain) {
    if (logged.has(topicOf(diagnostic))) continue
    logged.add(topicOf(diagnostic))
    const message = messageOf(diagnostic, workspace)
    if (diagnostic.level === 'advice') logger.inform(message.text)
    else (strict ? logger.fail! : logger.warn)(message)
  }
}
