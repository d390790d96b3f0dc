import type { Helpers, Plugin, Processor, Root } from 'postcss'
import type { Logger } from '../../core/diagnostics/logger.ts'
import type { Document } from '../../core/documents/document.ts'
import type { Publish } from '../../io/assets.ts'
import type { Location } from '../../io/locate.ts'
import type { Options } from '../../options/types.ts'
import type { Run } from './runs.ts'
import type { PrintedTree } from './tree.ts'
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { lastStartingBy, once } from '../../common/collections.ts'
import { CONSOLE, SILENT } from '../../core/diagnostics/logger.ts'
import { fitFile } from '../../core/drivers/one-file.ts'
import { isFile } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { writeWhole } from '../../io/write.ts'
import { NAME } from '../instance.ts'
import { IN_CHARGE } from '../next/environment.ts'
import { inRun, noteDependency } from './runs.ts'
import { applyToTree, printTree, sourcesOfUrls } from './tree.ts'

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

function loggerFor(root: Root, printed: PrintedTree, { result }: Helpers, file: string): Logger {
  return {
    // Turbopack runs us in several processes, and each would report on its own files alone.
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

function isInVite({ plugins }: Processor): boolean {
  return plugins.some(
    plugin => 'postcssPlugin' in plugin && plugin.postcssPlugin === 'vite-url-rewrite',
  )
}

export function postcssPlugin(options: Options, base: string = '/'): Plugin {
  const project = process.cwd()
  // Next's wrapper sees the whole site, and so logs for both. In a build it fits for both too,
  // unless this plugin has options of its own.
  const isSecond = process.env[IN_CHARGE] === 'yes'
  const isNeedless = process.env.NODE_ENV === 'production' && Object.keys(options).length === 0
  if (isSecond && isNeedless) return { postcssPlugin: NAME }

  let lastRun: Run | undefined

  async function fit(root: Root, helpers: Helpers, file: string, run: Run): Promise<void> {
    lastRun = run
    const printed = printTree(root, helpers)
    const origin = { file, locate: locatorFor(root) }
    const document: Document = {
      id: file,
      kind: 'css',
      text: printed.css,
      origin,
      isUncompiled: true,
    }
    const logger = loggerFor(root, printed, helpers, file)
    const { edits, dependencies } = await fitFile(run.build, document, {
      publish: publishTo(project, base),
      logger: isSecond ? { ...logger, ...SILENT } : logger,
    })
    for (const dependency of dependencies()) {
      noteDependency(run, dependency)
      logger.watch!(dependency, true)
    }
    if (!isSecond) await run.finishFile(file, { ...logger, watch: undefined })
    applyToTree(root, printed, edits, helpers)
  }

  async function run(root: Root, helpers: Helpers): Promise<void> {
    const file = resolve(helpers.result.opts.from ?? join(project, 'index.css'))
    await inRun(file, { options, root: project, own: lastRun }, each =>
      fit(root, helpers, file, each),
    )
  }

  return {
    postcssPlugin: NAME,
    // As late as can be, after Tailwind and nesting. Vite, though, hides the URLs before then.
    prepare: ({ processor }) => (isInVite(processor) ? { Once: run } : { OnceExit: run }),
  }
}
