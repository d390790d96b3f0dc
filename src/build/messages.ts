// Everything that a build says: warnings, their failure under `strict`, watched files, the report.
import type { Warning } from '../common/warning.ts'
import type { Options } from '../options/types.ts'
import type { Finding } from '../core/findings.ts'
import type { PlacedFamily } from '../core/fit-placement.ts'
import { familyKey } from '../common/faces.ts'
import { isFile } from '../io/files.ts'
import { formatReport } from './report.ts'

/** How a host hears from a build. */
export interface Channel {
  warn: (warning: Warning) => void
  /** Fails the build in the host's own way. Without it, an error is thrown. */
  fail?: (warning: Warning) => void
  watch?: (file: string, exists: boolean) => void
}

export interface News {
  warnings?: Warning[]
  files?: string[]
  families?: PlacedFamily[]
  findings?: Finding[]
}

export interface Messages {
  send: (news: News, channel: Channel) => void
  report: () => string
  families: () => PlacedFamily[]
}

export const CONSOLE: Channel = { warn: ({ message }) => console.warn(`[steadyfont] ${message}`) }

/** `warned` may be shared by a site's builds, so that each family is warned of once in all. */
export function createMessages(options: Options, warned: Set<string>): Messages {
  const families = new Map<string, PlacedFamily>()
  const findings = new Map<string, Finding>()

  function isNew({ family, message }: Warning): boolean {
    const key = family === undefined ? message : familyKey(family)
    return !warned.has(key) && Boolean(warned.add(key))
  }

  function warn(warnings: Warning[], channel: Channel): void {
    if (options.strict && !channel.fail && warnings.length > 0) {
      const messages = new Set(warnings.map(({ message }) => message))
      throw new Error(`[steadyfont] ${[...messages].join('\n')}`)
    }
    const deliver = options.strict ? channel.fail : channel.warn
    for (const warning of warnings.filter(isNew)) deliver?.(warning)
  }

  return {
    send(news, channel) {
      for (const file of news.files ?? []) channel.watch?.(file, isFile(file))
      for (const family of news.families ?? []) {
        // A second look at a family that has its faces finds nothing to add.
        const isRepeat = family.hasOverride && !family.rules && families.has(family.placement.id)
        if (!isRepeat) families.set(family.placement.id, family)
        findings.delete(familyKey(family.placement.family))
      }
      for (const finding of news.findings ?? []) findings.set(familyKey(finding.family), finding)
      const certain = news.findings?.filter(({ isDoubtful }) => !isDoubtful) ?? []
      warn([...(news.warnings ?? []), ...certain], channel)
    },
    report: () => formatReport([...families.values()], [...findings.values()]),
    families: () => [...families.values()],
  }
}
