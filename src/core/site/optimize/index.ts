// Carries out `optimize` for a site: decides which steps each document may have, and runs them.
import type { Steps } from '../../../optimize/serve-face.ts'
import type { Document, ParsedDocument } from '../../documents/document.ts'
import type { Scope } from '../elsewhere.ts'
import type { Outline } from '../outline.ts'
import type { PlacedFamily } from '../place-rules.ts'
import type { SelfHostedFonts } from '../self-hosted.ts'
import type { StandInFile } from '../stand-ins.ts'
import type { Workspace } from '../workspace.ts'
import type { SiteInSight } from './preloads.ts'
import type { Omission, OptimizedEarlier, OptimizedSite } from './types.ts'
import { groupBy } from '../../../common/collections.ts'
import { familyKey } from '../../../common/faces.ts'
import { overrideNameFor } from '../../../families/names.ts'
import { preloadsOf } from '../../../self-host/render.ts'
import { facesIn } from '../../documents/document.ts'
import { nameOfStandIn } from '../stand-ins.ts'
import { hostsInUse, omissionsOf } from './omissions.ts'
import { optimizePages } from './pages.ts'
import { allowedSettings } from './policies.ts'
import { faceKeyOf } from './preloads.ts'
import { optimizeDocument } from './stylesheets.ts'

export interface SiteSoFar {
  outline: Outline
  scope: Scope
  families: PlacedFamily[]
  selfHosted: SelfHostedFonts
  standIns: Map<string, StandInFile[]>
  earlier: OptimizedEarlier[]
}

/** A bundler's pages are edited in its output, and its stylesheets before they are named. */
function isEditedNow(
  { kind, readOnly, isCopied }: Document,
  scope: Scope,
  { project }: Workspace,
): boolean {
  if (readOnly || kind === 'script') return false
  if (kind === 'css') return scope !== 'edited'
  return scope === 'edited' || Boolean(project.builtFiles ?? isCopied)
}

function standInFacesOf(
  { outline, families }: SiteSoFar,
  { options }: Workspace,
): OptimizedEarlier['standInFaces'] {
  const planned = families.flatMap(({ standIns = [] }) =>
    standIns.map(({ face, asset }): [string, string] => [
      asset.name,
      faceKeyOf(overrideNameFor(face.family, options)!, face),
    ]),
  )
  const written = outline.documents
    .flatMap(facesIn)
    .flatMap((face): [string, string][] =>
      face.standInUrl ? [[nameOfStandIn(face.standInUrl), faceKeyOf(face.family, face)]] : [],
    )
  return [...new Map([...planned, ...written].map(pair => [pair.join(), pair])).values()]
}

function familiesInScripts({ uses }: Outline): string[] {
  const named = uses.filter(({ document }) => document.kind === 'script')
  const leadersFirst = named.toSorted((a, b) => Number(b.leadsStack) - Number(a.leadsStack))
  return [...new Set(leadersFirst.map(({ key }) => key))]
}

export function sightOf(outlines: Outline[], all: OptimizedEarlier[]): SiteInSight {
  const uses = outlines.flatMap(outline => outline.uses)
  return {
    webFonts: new Set(outlines.flatMap(({ styles }) => [...styles.families.keys()])),
    namedInCss: new Set(uses.filter(use => use.inCss).map(({ key }) => key)),
    stylesheets: all.flatMap(each => each.stylesheets),
    familiesInScripts: [
      ...all.flatMap(each => each.familiesInScripts),
      ...outlines.flatMap(familiesInScripts),
    ],
    hostsInUse: all.flatMap(each => each.hostsInUse),
    standInFaces: all.flatMap(each => each.standInFaces),
  }
}

export async function optimizeSite(site: SiteSoFar, workspace: Workspace): Promise<OptimizedSite> {
  const { outline, scope, selfHosted, standIns, earlier } = site
  const { documents, declared, remoteSheets } = outline
  const { project } = workspace
  const forBuild = await workspace.optimizer()
  const { settings, omissions } = allowedSettings(forBuild.settings, documents, workspace)

  // A page's own styles count among the site's text, so every batch of pages has the same cuts.
  const stylesheets = documents.filter(({ document }) => document.kind === 'css')
  const known = earlier.flatMap(each => each.stylesheets.flatMap(({ sheets }) => sheets))
  const allSheets = [...stylesheets.flatMap(({ parts }) => parts), ...remoteSheets, ...known]
  const distinct = [...new Set(allSheets.map(({ sheet }) => sheet))]
  const optimizer = scope === 'part' ? forBuild.forSource() : forBuild.forSite(distinct)

  function stepsFor(document: Document): Steps | undefined {
    if (!isEditedNow(document, scope, workspace)) return undefined
    // A cut or a converted file that is not found has the old one behind it. A hosted one has not.
    return document.isEarly && project.isBaseUnknown ? { ...settings, selfHost: false } : settings
  }

  const remoteIn = groupBy(remoteSheets, ({ document }) => document)
  const byFamily = groupBy(declared, ({ family }) => familyKey(family))
  const isDeclaredApart = (family: string, url: string): boolean =>
    Boolean(byFamily.get(familyKey(family))?.some(({ linkUrl }) => linkUrl !== url))
  const byDocument: OptimizedSite['byDocument'] = new Map()
  async function addDocument(parsed: ParsedDocument): Promise<void> {
    const { document } = parsed
    const own = { steps: stepsFor(document), remoteSheets: remoteIn.get(document) ?? [] }
    const context = { ...own, optimizer, isDeclaredApart, omissions }
    byDocument.set(document.id, await optimizeDocument(parsed, context))
  }
  const needed = documents.filter(
    ({ document }) => document.kind === 'css' || document.isFitted || stepsFor(document),
  )
  await Promise.all(needed.map(addDocument))

  const outOfSight = stylesheets.filter(({ document }) => document.isCopied || document.isEarly)
  const forLater: OptimizedEarlier = {
    stylesheets: outOfSight.map(parsed => ({
      parsed,
      sheets: byDocument.get(parsed.document.id)!.sheets,
    })),
    familiesInScripts: familiesInScripts(outline),
    hostsInUse: hostsInUse(outline, byDocument),
    standInFaces: standInFacesOf(site, workspace),
  }
  const pages = needed.filter(({ document, page }) => page && document.kind === 'html')
  await optimizePages(pages, {
    ...sightOf([outline], [...earlier, { ...forLater, stylesheets: [] }]),
    ...{ outline, workspace, byDocument, standIns },
    budget: settings.preload ? settings.budget : undefined,
    preloadedByOption: preloadsOf(selfHosted.families.map(({ served }) => served)).map(
      ({ name }) => name,
    ),
  })

  if (scope !== 'edited') omissions.push(...omissionsOf(outline, settings, workspace))
  const placeOf = ({ position }: Omission): string => `${position.file} ${position.offset}`
  return {
    byDocument,
    forLater,
    omissions: omissions.sort((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1)),
  }
}
