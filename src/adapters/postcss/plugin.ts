import type { Helpers, Plugin, Processor, Root } from 'postcss'
import type { Build } from '../../core/build.ts'
import type { Document } from '../../core/document.ts'
import type { Channel } from '../../core/messages.ts'
import type { Site } from '../../core/site.ts'
import type { Options } from '../../options/types.ts'
import type { Publish } from '../../io/assets.ts'
import type { Location } from '../../io/locate.ts'
import type { Run } from './runs.ts'
import type { PrintedTree } from './tree.ts'
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { lastStartingBy, once } from '../../common/collections.ts'
import { createBuild } from '../../core/build.ts'
import { CONSOLE, SILENT } from '../../core/messages.ts'
import {
  concludeOneByOne,
  dependenciesOf,
  kindOfUse,
  siteFromSurvey,
} from '../../core/one-by-one.ts'
import { plan } from '../../core/plan.ts'
import { isFile } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { writeWhole } from '../../io/write.ts'
import { NAME } from '../instance.ts'
import { IN_CHARGE } from '../next/environment.ts'
import { inRun, noteDependency } from './runs.ts'
import { applyToTree, printTree, sourcesOfUrls } from './tree.ts'

/** What one plugin has seen of a run. */
interface Progress {
  run: Run
  build: Build
  /** Only those that had something new to say. */
  sites: Site[]
  known: Set<string>
}

const FONT_FOLDER = 'steadyfont'

function locatorFor(root: Root): (url: string) => Location | undefined {
  const sources = once(() => sourcesOfUrls(root))
  return url => {
    if (url.startsWith('/')) return undefined
    const files = sources().flatMap(source => (source.value.includes(url) ? source.files : []))
    const file = files.map(from => resolve(dirname(from), pathOfUrl(url))).find(isFile)
    return file ? { file } : undefined
  }
}

/** PostCSS cannot emit files, so they go where the site serves files from. */
function publishTo(project: string, base: string): Publish {
  return ({ name, bytes }) => {
    const folders = ['public', 'static'].map(folder => join(project, folder))
    writeWhole(join(folders.find(existsSync) ?? folders[0], FONT_FOLDER, name), bytes)
    return `${base.replace(/\/$/, '')}/${FONT_FOLDER}/${name}`
  }
}

function channelFor(root: Root, printed: PrintedTree, { result }: Helpers, file: string): Channel {
  return {
    // Turbopack runs us in several processes, and each would speak of its own files alone.
    inform: process.env.TURBOPACK ? SILENT.inform : CONSOLE.inform,
    warn({ text, position }) {
      const isHere = position?.text === printed.css
      const node = isHere ? lastStartingBy(printed.pieces, position.offset)?.node : undefined
      ;(node ?? root).warn(result, text)
    },
    watch(dependency, exists) {
      const message = { type: 'dependency', plugin: NAME, file: dependency, parent: file }
      if (exists) result.messages.push(message)
    },
  }
}

/** What the summary and the advice can take from a file. Most files only repeat the others. */
function pointsOf({ families, uses, documents }: Site): string[] {
  const trims = documents.flatMap(({ parts }) => parts).some(({ sheet }) => sheet.trims.length > 0)
  const fonts = families.map(({ declared, rules }) => declared.family + rules)
  return [...fonts, ...uses.map(kindOfUse), `trims: ${trims}`]
}

function isInVite({ plugins }: Processor): boolean {
  return plugins.some(
    plugin => 'postcssPlugin' in plugin && plugin.postcssPlugin === 'vite-url-rewrite',
  )
}

export function postcssPlugin(options: Options, base: string = '/'): Plugin {
  const project = process.cwd()
  // Next's wrapper sees the whole site, and so speaks for both. In a build it fits for both too,
  // unless this plugin has options of its own.
  const isSecond = process.env[IN_CHARGE] === 'yes'
  const isNeedless = process.env.NODE_ENV === 'production' && Object.keys(options).length === 0
  if (isSecond && isNeedless) return { postcssPlugin: NAME }

  let current: Progress | undefined

  async function fit(root: Root, helpers: Helpers, file: string, run: Run): Promise<void> {
    if (current?.run !== run) {
      const build = createBuild(options, run.build.facts, undefined, run.build)
      current = { run, build, sites: [], known: new Set() }
    }
    const { build, sites, known } = current
    const printed = printTree(root, helpers)
    const document: Document = {
      id: file,
      kind: 'css',
      text: printed.css,
      origin: { file, locate: locatorFor(root) },
      publish: publishTo(project, base),
      isEarly: true,
      isUncompiled: true,
    }
    const site = await siteFromSurvey(build, document)
    if (!site) return
    const channel = channelFor(root, printed, helpers, file)
    for (const dependency of dependenciesOf(site, build)) {
      noteDependency(run, dependency)
      channel.watch!(dependency, true)
    }
    await build.tell(site, isSecond ? { ...channel, ...SILENT } : channel)

    const news = pointsOf(site).filter(point => !known.has(point))
    for (const point of news) known.add(point)
    if (news.length > 0 && !isSecond) {
      sites.push(site)
      await concludeOneByOne(build, sites, { ...channel, watch: undefined })
    }
    applyToTree(root, printed, plan(site, document), helpers)
  }

  async function run(root: Root, helpers: Helpers): Promise<void> {
    const file = resolve(helpers.result.opts.from ?? join(project, 'index.css'))
    await inRun(file, { options, root: project, own: current?.run }, each =>
      fit(root, helpers, file, each),
    )
  }

  return {
    postcssPlugin: NAME,
    // As late as can be, after Tailwind and nesting. Vite, though, hides the URLs before then.
    prepare: ({ processor }) => (isInVite(processor) ? { Once: run } : { OnceExit: run }),
  }
}
