// The one object that a host has for a build. It owns the pipeline, the warnings and `strict`, the
// report, the declared fonts and the watched files.
import type { Insertion } from '../common/insertions.ts'
import type { Families } from '../scan/css/site.ts'
import type { DeclareUrl } from '../self-host/modules.ts'
import type { Head } from '../scan/html/head.ts'
import type { Options } from '../options/types.ts'
import type { Document } from '../core/documents.ts'
import type { PublicFile } from '../core/public-files.ts'
import type { SitePass } from '../core/site-pass.ts'
import type { Publish } from '../io/assets.ts'
import type { DeclaredFonts } from './declared-fonts.ts'
import type { BuildFacts } from './facts.ts'
import type { Channel } from './messages.ts'
import type { Passes, Run, SingleSettings } from './passes.ts'
import type { ReadScript } from './scripts.ts'
import type { Warning } from '../common/warning.ts'
import { STYLESHEET } from '../common/file-kinds.ts'
import { groupBy } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { byFamilyKey } from '../scan/css/site.ts'
import { mayConcernFonts } from '../scan/css/stylesheet.ts'
import { printHead } from '../scan/html/head.ts'
import { externalFontsOf } from '../core/placements.ts'
import { findPublicFiles, readPublicFile } from '../core/public-files.ts'
import { describeDocuments, openSource } from '../core/source.ts'
import { hasMarkers } from '../scan/script/markers.ts'
import { createContext } from '../core/context.ts'
import { hashesOf } from '../scan/html/hashes.ts'
import { CANNOT_ADD_SCRIPT, scriptFor, wantsScript } from './head-script.ts'
import { partialFindings, wholeSiteFindings } from './conclusion.ts'
import { openDeclaredFonts } from './declared-fonts.ts'
import { createMessages } from './messages.ts'
import { createPasses } from './passes.ts'
import { markerReplacements, overrideEdits } from './scripts.ts'
import { joinSides } from './sides.ts'

export type { BuildFacts, Channel, Document, PublicFile, SitePass }

export interface Build {
  options: Options
  facts: BuildFacts
  fonts: () => DeclaredFonts
  /** Starts again, because files may have changed. */
  restart: () => void

  // For a host that can show the whole site.
  publicFiles: (documents: Document[]) => PublicFile[]
  fitSite: Passes['whole']
  fitFinished: Passes['again']
  /** For a server's build that has scripts and no stylesheets. */
  noteScripts: (scripts: Document[]) => void
  replaceMarkers: (code: string) => Promise<Insertion[]>
  /** The last warnings, and the report. */
  conclude: (channel: Channel) => Promise<void>

  // For a host that shows one file at a time.
  fitFile: (
    document: Document,
    channel: Channel,
    more?: SingleSettings,
  ) => Promise<SitePass | undefined>
  /** The stylesheet that a dev server would answer this path with. */
  publicFile: (path: string) => PublicFile | undefined
  editScript: (script: ReadScript) => Promise<Insertion[]>
  /** What the documents that have been shown so far say, for `fitFile` to go by. */
  describe: (documents: Document[]) => Promise<SingleSettings['known']>
  /** The source files that `fitFile` went by. */
  sourceFiles: () => Promise<string[]>
  concludeFiles: (
    seen: SitePass[],
    host: { editsScripts: boolean },
    channel: Channel,
  ) => Promise<void>

  warn: (warning: Warning, channel: Channel) => void
  fitAlone: Passes['alone']
  /** The fonts that go in a framework's head. */
  fitHead: Passes['head']
  /** Does nothing without `report: true`, or if the table is as it was last time. */
  printReport: () => void
  /** Emits the declared fonts, and fails if one cannot be had. */
  publishFonts: (publish: Publish, channel: Channel) => Promise<void>
  /** What a framework puts in the head of every page. */
  head: (publish: Publish) => Promise<Head>
  /** The script that loads the override faces. */
  script: () => Promise<string>
  moduleCode: (id: string, publish: Publish, declare?: DeclareUrl) => Promise<string>
}

export function createBuild(options: Options, facts: BuildFacts): Build {
  let isModuleImported = false
  let lastReport: string | undefined
  let started: { run: Run; passes: Passes } | undefined

  function current(): { run: Run; passes: Passes } {
    if (started) return started
    const context = createContext(options, facts)
    const source = openSource(context)
    const sides = joinSides(facts, options)
    const run: Run = {
      ...context,
      facts,
      source,
      sides,
      messages: createMessages(options, sides.warned),
      fonts: openDeclaredFonts(context),
      ownTexts: async () => facts.builtTexts?.() ?? (await source.facts()).ownTexts,
    }
    return (started = { run, passes: createPasses(run) })
  }

  function printReport(): void {
    const report = options.report ? current().run.messages.report() : undefined
    if (report !== lastReport) console.log(report)
    lastReport = report
  }

  async function declaredInSource(): Promise<Families> {
    const { run, passes } = current()
    const named = [...externalFontsOf(options), ...(options.fonts ?? [])]
    const names = named.map(font => ('as' in font && font.as) || font.family)
    const [source, head] = await Promise.all([run.source.facts(), passes.head()])
    return new Map([...source.site.families, ...head.fitted, ...byFamilyKey(names)])
  }

  /** Whichever side meets a family first decides for both, so that hydration holds. */
  async function replaceMarkers(code: string): Promise<Insertion[]> {
    if (!hasMarkers(code)) return []
    const { run, passes } = current()
    const { own, opposite } = run.sides
    const [pass] = passes.history
    const browser = opposite().find(({ knowledge }) => own.isServer && knowledge)?.knowledge
    const isBlind = own.isServer && !browser && !facts.seesAllStyles
    const fitted = new Map([
      ...(isBlind ? await declaredInSource() : []),
      ...((browser ?? pass)?.fitted ?? []),
    ])

    function choose(key: string): string | undefined {
      const earlier = opposite()
        .find(({ choices }) => choices.has(key))
        ?.choices.get(key)
      own.choices.set(key, earlier ?? fitted.get(key) ?? false)
      return own.choices.get(key) || undefined
    }
    return markerReplacements(code, pass?.insertions ?? new Map(), choose, options)
  }

  function script(): Promise<string> {
    return scriptFor(options, async () => {
      const fitted = current().passes.history.at(-1)?.fitted
      return [
        ...(facts.head === 'framework' || !fitted ? await declaredInSource() : fitted).values(),
      ]
    })
  }

  function scriptWarnings(): Warning[] {
    const hasScript = facts.head ?? facts.builtTexts ?? facts.side?.isServer
    if (!wantsScript(options) || hasScript || isModuleImported) return []
    return [{ message: CANNOT_ADD_SCRIPT, file: facts.root, line: 1, column: 1 }]
  }

  async function head(publish: Publish): Promise<Head> {
    const { run, passes } = current()
    const { families } = await passes.head()
    const external = new Set(externalFontsOf(options).map(({ family }) => familyKey(family)))
    const rules = groupBy(families, ({ placement }) => external.has(familyKey(placement.family)))
    const cssOf = (isExternal: boolean): string =>
      rules
        .get(isExternal)
        ?.map(each => each.rules)
        .join('') ?? ''
    const { links, css } = await run.fonts.head(publish, { moreRules: cssOf(false) })
    return { links, css: css + cssOf(true), script: wantsScript(options) ? await script() : '' }
  }

  return {
    options,
    facts,
    head,
    script,
    replaceMarkers,
    fonts: () => current().run.fonts,
    restart: () => void (started = undefined),
    printReport,
    warn: (warning, channel) => current().run.messages.send({ warnings: [warning] }, channel),
    publicFile: path => readPublicFile(path, facts.editableFolders ?? []),
    fitHead: () => current().passes.head(),
    fitSite: (documents, channel) => current().passes.whole(documents, channel),
    fitFinished: (documents, channel) => current().passes.again(documents, channel),
    fitAlone: (documents, channel) => current().passes.alone(documents, channel),
    noteScripts: scripts => void (current().run.sides.own.scripts = scripts),

    publicFiles(documents) {
      const { source, sides } = current().run
      const templates = (): Document[] => source.templates(facts.head === 'build')
      const linking = [...documents, ...sides.opposite().flatMap(({ scripts }) => scripts)]
      return findPublicFiles(linking, templates, facts, facts.editableFolders ?? [])
    },

    async conclude(channel) {
      const { run, passes } = current()
      const findings = await wholeSiteFindings(passes.history, run)
      run.messages.send({ findings, warnings: scriptWarnings() }, channel)
      printReport()
    },

    async fitFile(document, channel, more) {
      const isWorthReading =
        document.kind === 'html' || document.links || mayConcernFonts(document.text)
      return isWorthReading ? current().passes.single(document, channel, more) : undefined
    },

    async editScript({ names }) {
      return names.length > 0 ? overrideEdits(names, await declaredInSource(), options) : []
    },

    describe: async documents => ({
      site: (await describeDocuments(documents, current().run)).site,
    }),
    async sourceFiles() {
      const { ownTexts, homeless } = await current().run.source.facts()
      const stylesheets = [...ownTexts.keys()].filter(file => STYLESHEET.test(file))
      return [...stylesheets, ...homeless.map(({ origin }) => origin.file)]
    },

    async concludeFiles(seen, { editsScripts }, channel) {
      const { run } = current()
      const findings = await partialFindings(seen, editsScripts, run)
      run.messages.send({ findings, warnings: scriptWarnings() }, channel)
      if (!options.report) return
      // A font that the source declares may be in a file that has yet to be shown.
      const isEarly = run.messages.families().length === 0 && (await declaredInSource()).size > 0
      if (!isEarly) printReport()
    },

    async publishFonts(publish, channel) {
      const { fonts, messages } = current().run
      messages.send(await fonts.news(), channel)
      for (const file of await fonts.files()) publish(file)
      if (facts.head === 'framework') await head(publish)
    },

    async moduleCode(id, publish, declare) {
      if (id.endsWith('/head')) {
        const inHead = await head(publish)
        const hashOf = (text?: string): string | undefined =>
          text && facts.takesHashes ? hashesOf(text)[0] : undefined
        const hashes = { styleHash: hashOf(inHead.css), scriptHash: hashOf(inHead.script) }
        return `export default ${JSON.stringify({ ...inHead, ...hashes, html: printHead(inHead) })}`
      }
      const declareUrl: DeclareUrl = (asset, variable) =>
        `const ${variable} = ${JSON.stringify(publish(asset))}`
      isModuleImported = true
      return current().run.fonts.moduleCode(id, await script(), declare ?? declareUrl)
    },
  }
}
