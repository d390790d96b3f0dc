import type { Helpers, Plugin, Processor, Root } from 'postcss'
import type { Build, Channel, Document } from '../../build/index.ts'
import type { Options } from '../../options/types.ts'
import type { Publish } from '../../io/assets.ts'
import type { Location } from '../../io/locate.ts'
import type { PrintedTree } from './tree.ts'
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { createBuild } from '../../build/index.ts'
import { once, processWideMap, remember } from '../../common/collections.ts'
import { keyFor } from '../../io/cache.ts'
import { isFile } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { writeWhole } from '../../io/write.ts'
import { NAME } from '../host.ts'
import { applyToTree, nodeAtLine, printTree, sourcesOfUrls } from './tree.ts'

interface Session {
  build: Build
  files: Set<string>
  /** How many files are being worked on, and when the last one was done. */
  running: number
  idleSince: number
}

const FONT_FOLDER = 'steadyfont'
const PAUSE_BETWEEN_BUILDS_MS = 2000

/**
 * Loaders make a new plugin for every file, so the build belongs to the process. PostCSS is not
 * told when one starts: a pause stands for that, and so does a file that comes again.
 */
function sessionFor(options: Options, root: string, file: string): Session {
  const session = remember(processWideMap<Session>('postcss'), keyFor(root, options), () => {
    return {
      build: createBuild(options, { root }),
      files: new Set<string>(),
      running: 0,
      idleSince: 0,
    }
  })
  const hasPaused =
    session.running === 0 && Date.now() - session.idleSince > PAUSE_BETWEEN_BUILDS_MS
  if (hasPaused || session.files.has(file)) {
    session.build = createBuild(options, { root })
    session.files.clear()
  }
  session.files.add(file)
  return session
}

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
    warn({ message, line, column, file: where }) {
      const node = where === file ? nodeAtLine(printed, line, column) : undefined
      ;(node ?? root).warn(result, message)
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

  async function fit(root: Root, helpers: Helpers, build: Build, file: string): Promise<void> {
    const printed = printTree(root, helpers)
    const document: Document = {
      kind: 'css',
      text: printed.css,
      origin: { file, locate: locatorFor(root) },
      publish: publishTo(project, base),
      isUncompiled: true,
    }
    const channel = channelFor(root, printed, helpers, file)
    const pass = await build.fitFile(document, channel)
    if (!pass) return
    await build.concludeFiles([pass], { editsScripts: false }, channel)
    applyToTree(root, printed, pass.insertions.get(document) ?? [], helpers)
  }

  async function run(root: Root, helpers: Helpers): Promise<void> {
    const file = resolve(helpers.result.opts.from ?? join(project, 'index.css'))
    const session = sessionFor(options, project, file)
    session.running++
    try {
      await fit(root, helpers, session.build, file)
    } finally {
      session.running--
      session.idleSince = Date.now()
    }
  }

  return {
    postcssPlugin: NAME,
    // As late as can be, after Tailwind and nesting. Vite, though, hides the URLs before then.
    prepare: ({ processor }) => (isInVite(processor) ? { Once: run } : { OnceExit: run }),
  }
}
