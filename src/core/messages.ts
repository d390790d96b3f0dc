// Everything that a build says: warnings and their failure under `strict`, advice, and the report.
import type { Code, Diagnostic, Position } from '../common/diagnostic.ts'
import type { FittedFamily } from '../families/fit-declared.ts'
import type { Finding } from './finding.ts'
import type { Site, Workspace } from './site.ts'
import { groupBy } from '../common/collections.ts'
import { printable } from '../common/diagnostic.ts'
import { familyKey } from '../common/faces.ts'
import { isFile, relativeUrl } from '../io/files.ts'
import { diagnosticOf } from './finding.ts'

export interface Message extends Diagnostic {
  /** The place, the message and the code, on one line. */
  text: string
  /** In the text that the bundler handed over. */
  position?: Position
}

/** How a bundler hears from a build. */
export interface Channel {
  warn: (message: Message) => void
  /** For advice and the summary. It must be nothing that a tool counts as a warning. */
  inform: (text: string) => void
  /** Fails the build in the bundler's own way. Without it, an error is thrown. */
  fail?: (message: Message) => void
  watch?: (file: string, exists: boolean) => void
}

export const CONSOLE: Channel = {
  warn: ({ text }) => console.warn(`[steadyfont] ${text}`),
  inform: text => console.log(`[steadyfont] ${text}`),
}

/** For a server's build, whose faults the browser's build reports. `strict` still fails it. */
export const SILENT: Channel = { warn() {}, inform() {} }

export function helpFor(code: Code): string {
  return `[${code}] See steadyfont/docs/troubleshooting.md#${code}`
}

function messageOf(finding: Finding, workspace: Workspace): Message {
  const diagnostic = diagnosticOf(finding, workspace)
  const { file, line, column, message, code } = diagnostic
  const path = file && printable(relativeUrl(workspace.project.root, file))
  const place = [path, line, column].filter(Boolean).join(':')
  const text = [place, message, helpFor(code)].filter(Boolean).join(' ')
  return { ...diagnostic, text, position: finding.position }
}

/** A font gets one message, however many files declare it. */
export function topicOf({ family, level, message, position }: Finding): string {
  return family === undefined ? `${position?.file} ${message}` : `${level} ${familyKey(family)}`
}

/** `said` has the topics that have had their message. */
export function say(
  findings: Finding[],
  channel: Channel,
  said: Set<string>,
  workspace: Workspace,
): void {
  const { strict, quiet } = workspace.options
  const certain = findings.filter(({ isDoubtful }) => !isDoubtful)
  const warnings = certain.filter(({ level }) => level === 'warning')
  if (strict && !channel.fail && warnings.length > 0) {
    const byTopic = new Map(warnings.toReversed().map(each => [topicOf(each), each]))
    const texts = [...byTopic.values()].map(each => messageOf(each, workspace).text)
    throw new Error(`[steadyfont] ${texts.reverse().join('\n')}`)
  }

  for (const finding of quiet ? warnings : certain) {
    if (said.has(topicOf(finding))) continue
    said.add(topicOf(finding))
    const message = messageOf(finding, workspace)
    if (finding.level === 'advice') channel.inform(message.text)
    else (strict ? channel.fail! : channel.warn)(message)
  }
}

export function fitsIn(sites: Site[]): FittedFamily[] {
  const hosted = sites.flatMap(site => site.hosted.families).map(({ served }) => served.fitted)
  // A server's build and a browser's meet the same declarations.
  const byId = groupBy(
    sites.flatMap(({ families }) => families),
    ({ declared }) => declared.id,
  )
  const placed = [...byId.values()].map(same => same.find(({ rules }) => rules) ?? same[0])
  return [...new Map(hosted.map(fit => [fit.declared.family, fit])).values(), ...placed]
}

export function watchFiles(sites: Site[], { watch }: Channel): void {
  const files = new Set(fitsIn(sites).flatMap(fit => fit.files))
  for (const file of watch ? files : []) watch!(file, isFile(file))
}
