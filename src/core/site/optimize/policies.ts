// Whether a site's content security policies let it serve fonts and stylesheets itself.
import type { Position } from '../../../common/diagnostic.ts'
import type { OptimizeSettings } from '../../../options/optimize.ts'
import type { ParsedDocument } from '../../documents/document.ts'
import type { Workspace } from '../workspace.ts'
import type { Omission } from './types.ts'
import { basename } from 'node:path'
import { remember } from '../../../common/collections.ts'
import { listFiles, packageFolder, readTextOrNothing } from '../../../io/files.ts'
import { allowsOwn, policyIn } from '../../../scan/html/policy.ts'
import { positionIn } from '../../documents/document.ts'
import { MAX_SOURCE_BYTES } from '../../documents/templates.ts'

interface Policy {
  text: string
  position: Position
}

// Where hosts and servers take their headers from.
const HOSTS_FILES = '_headers|\\.htaccess|Caddyfile|netlify\\.toml|customHttp\\.yml'
const HOSTS_JSON = '(?:vercel|firebase|serve|static)\\.json'
const SERVER_SCRIPTS = '(?:middleware|proxy|server|hooks\\.server)\\.[cm]?[jt]s'
const SERVER_CONFIG = new RegExp(
  `^(?:${HOSTS_FILES}|${HOSTS_JSON}|${SERVER_SCRIPTS})$|\\.conf(?:ig)?(?:\\.\\w+)?$`,
)

const POLICY_IN_META = /http-?equiv\W{1,4}content-security-policy/i

const inConfigs = new WeakMap<Workspace, Policy[]>()

function readConfigs({ project, source }: Workspace): Policy[] {
  // A built site's headers are at its top, or with the project that it was built from.
  const tops = project.builtFiles ? [project.root, packageFolder(project.root)] : []
  const files = [...source.files(), ...tops.flatMap(folder => listFiles(folder, () => false))]
  // Scripts are edited before any page is seen, and a framework's pages never are.
  const withMeta = project.builtFiles ? undefined : source.find(POLICY_IN_META)?.file
  return [...new Set(files)]
    .filter(file => SERVER_CONFIG.test(basename(file)) || file === withMeta)
    .map(file => {
      const text = readTextOrNothing(file, MAX_SOURCE_BYTES)
      const offset = Math.max(0, text.search(/content-?security-?policy/i))
      return { text: policyIn(text), position: { file, text, offset } }
    })
}

/** Gives the place of a policy that would refuse such a file of ours. Pages share stylesheets. */
function findRefusal(
  kind: 'font' | 'style',
  documents: ParsedDocument[],
  workspace: Workspace,
): Position | undefined {
  const inPages = documents.flatMap(({ document, page }) =>
    (page?.policies ?? []).map(({ start, end }) => {
      return { text: document.text.slice(start, end), position: positionIn(document, start) }
    }),
  )
  const all = [...inPages, ...remember(inConfigs, workspace, () => readConfigs(workspace))]
  return all.find(({ text }) => !allowsOwn(kind, text, workspace.project.assetsHost))?.position
}

/** The steps that add a file need a policy that passes it. */
export function allowedSettings(
  given: OptimizeSettings,
  documents: ParsedDocument[],
  workspace: Workspace,
): { settings: OptimizeSettings; omissions: Omission[] } {
  const [font, style] = (['font', 'style'] as const).map(kind =>
    findRefusal(kind, documents, workspace),
  )
  if (font) {
    const settings = { ...given, selfHost: false, convert: false, cut: false, preload: false }
    return { settings, omissions: [{ kind: 'policy', directive: 'font-src', position: font }] }
  }
  if (!style || !given.selfHost) return { settings: given, omissions: [] }
  const omissions: Omission[] = [{ kind: 'policy', directive: 'style-src', position: style }]
  return { settings: { ...given, selfHost: false }, omissions }
}
