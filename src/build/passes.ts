// The ways to run the pipeline, by how much of a site a host can show at once.
import type { Insertion } from '../common/insertions.ts'
import type { Context } from '../core/context.ts'
import type { Document } from '../core/documents.ts'
import type { Knowledge } from '../core/knowledge.ts'
import type { PassSettings, SitePass } from '../core/site-pass.ts'
import type { Source } from '../core/source.ts'
import type { DeclaredFonts, RuleHomes } from './declared-fonts.ts'
import type { BuildFacts } from './facts.ts'
import type { Channel, Messages } from './messages.ts'
import type { Sides } from './sides.ts'
import { join } from 'node:path'
import { once } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { isInPackage } from '../common/file-kinds.ts'
import { describeSite } from '../scan/css/site.ts'
import { failureWarnings } from '../core/findings.ts'
import { joinKnowledge, unseenSite } from '../core/knowledge.ts'
import { externalPlacements } from '../core/placements.ts'
import { runPass } from '../core/site-pass.ts'

export type Edits = Map<Document, Insertion[]>

/** What the parts of one build share, until it starts again. */
export interface Run extends Context {
  facts: BuildFacts
  source: Source
  fonts: DeclaredFonts
  sides: Sides
  messages: Messages
  ownTexts: () => Promise<Map<string, string>>
}

export interface Passes {
  /** The documents are all there is: nothing else is read or guessed at. */
  alone: (documents: Document[], channel: Channel) => Promise<SitePass>
  /** The documents are all that the build ships. */
  whole: (documents: Document[], channel: Channel) => Promise<SitePass>
  /** For the finished files, which may hold what `whole` was not shown. */
  again: (documents: Document[], channel: Channel) => Promise<SitePass>
  /** One document, in the light of the source and of whatever else is known. */
  single: (document: Document, channel: Channel, more?: SingleSettings) => Promise<SitePass>
  /** The fonts that a framework's config links to, or that its head holds. */
  head: () => Promise<SitePass>
  /** Since `whole` last ran. */
  history: SitePass[]
}

export interface SingleSettings {
  assumes?: PassSettings['assumes']
  known?: Partial<Knowledge>
}

/** A server learns from the browser's build. The other way, only if visitors get its styles. */
function knownFromOtherSides({ sides, facts }: Run): Partial<Knowledge>[] {
  if (!sides.own.isServer && !facts.serverWritesStyles) return []
  const known = sides.opposite().flatMap(({ knowledge }) => knowledge ?? [])
  return known.map(knowledge => ({ ...knowledge, settled: undefined }))
}

/** A link that only the server renders still needs its faces in the browser's stylesheets. */
function serverScripts({ sides, facts }: Run, own: Document[]): Document[] {
  if (sides.own.isServer || facts.serverWritesStyles) return []
  const files = new Set(own.map(({ origin }) => origin.file))
  const scripts = sides.opposite().flatMap(side => side.scripts)
  return scripts.filter(({ origin }) => !files.has(origin.file))
}

/** The finished files do not show the stacks in scripts, whose faces must ship all the same. */
function stillToHouse(pass: SitePass): Knowledge {
  const homeless = pass.homeless.map(placement => {
    return { ...placement, onlyIfNamed: !pass.named.has(familyKey(placement.family)) }
  })
  return { ...pass, homeless }
}

function wholeSiteHomes({ facts, options }: Run): RuleHomes {
  if (!facts.head) return 'everywhere'
  return facts.head === 'build' && !options.inlineRules ? 'entries' : 'none'
}

export function createPasses(run: Run): Passes {
  const { facts, source, fonts, sides, messages, options } = run
  const history: SitePass[] = []
  const declaredNames = options.fonts?.map(({ family, as }) => as ?? family) ?? []

  const head = once(() => {
    const origin = { file: join(facts.root, 'index.css') }
    const document: Document = { kind: 'css', text: '', origin, links: facts.headLinks }
    const external = facts.externalInHead ? externalPlacements(run) : []
    const homeless = external.map(placement => ({ ...placement, onlyIfNamed: false }))
    return runPass([document], { known: joinKnowledge([{ homeless }, unseenSite()]) }, run)
  })

  async function runWith(
    documents: Document[],
    known: Partial<Knowledge>[],
    settings: Omit<PassSettings, 'known'> & { homes: RuleHomes; isAlone?: boolean },
    channel: Channel,
  ): Promise<SitePass> {
    const inHead = await head()
    const declared = {
      site: describeSite([], [...declaredNames, ...inHead.site.families.values()]),
    }
    const serve: PassSettings['serve'] = async (undeclared, homes) => {
      const served = await fonts.serve(undeclared, homes, settings.homes)
      messages.send(served.news, channel)
      return served
    }
    const all = joinKnowledge([
      ...known,
      { fitted: inHead.fitted, settled: inHead.settled },
      declared,
    ])
    const pass = await runPass(
      documents,
      { ...settings, known: all, serve: fonts.isUsed ? serve : undefined },
      run,
    )

    const failures = await failureWarnings(pass, settings.isAlone ? undefined : run.ownTexts)
    const warnings = [...(await failureWarnings(inHead)), ...pass.warnings, ...failures]
    const families = [...inHead.families, ...pass.families]
    messages.send({ warnings, families, files: [...inHead.files, ...pass.files] }, channel)
    return pass
  }

  async function remembered(running: Promise<SitePass>): Promise<SitePass> {
    const pass = await running
    history.push(pass)
    sides.own.knowledge = pass
    return pass
  }

  /** A stack in a script has no stylesheet of its own, so any of the site's serves for it. */
  async function knownFromSource({ origin }: Document): Promise<Partial<Knowledge>> {
    const { site, homeless, mentions } = await source.facts()
    const isShared = !isInPackage(origin.file) && !/\.module\.\w+$/.test(origin.file)
    const inScripts = mentions.filter(({ part }) => isShared && part.document.kind === 'script')
    const wanted = new Set(inScripts.map(({ key }) => key))
    const offered = [...homeless, ...externalPlacements(run)].map(placement => {
      return { ...placement, onlyIfNamed: !wanted.has(familyKey(placement.family)) }
    })
    return { site, homeless: offered }
  }

  return {
    history,
    head,
    alone: (documents, channel) =>
      runWith(documents, [], { homes: 'users', isAlone: true }, channel),

    whole(documents, channel) {
      history.length = 0
      sides.own.scripts = documents.filter(({ kind }) => kind === 'script')
      const hasPages = facts.head === 'build'
      const readTemplates = facts.builtTexts
        ? undefined
        : () => source.declaredByTemplates(hasPages)
      const all = [...documents, ...serverScripts(run, documents)]
      const settings = { homes: wholeSiteHomes(run), readTemplates }
      return remembered(runWith(all, knownFromOtherSides(run), settings, channel))
    },

    again(documents, channel) {
      const known = history.slice(-1).map(stillToHouse)
      return remembered(runWith(documents, known, { homes: 'none' }, channel))
    },

    async single(document, channel, { assumes = 'any', known = {} } = {}) {
      const settings = { assumes, homes: facts.head ? 'none' : 'users' } as const
      return runWith([document], [await knownFromSource(document), known], settings, channel)
    },
  }
}
