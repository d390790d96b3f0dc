// What Turbopack runs on scripts, and in dev on stylesheets, in processes that share no memory.
import type { Edit } from '../../common/edits.ts'
import type { Logger } from '../../core/diagnostics/logger.ts'
import type { Document } from '../../core/documents/document.ts'
import type { Publish } from '../../io/assets.ts'
import type { Context } from './loader-options.ts'
import { join } from 'node:path'
import { STYLESHEET } from '../../common/file-kinds.ts'
import { isOwnScript } from '../../core/documents/scripts.ts'
import { createBuild } from '../../core/drivers/build.ts'
import { fitFile } from '../../core/drivers/one-file.ts'
import { editScript } from '../../core/drivers/script.ts'
import { cacheFolder } from '../../io/cache.ts'
import { relativeUrl } from '../../io/files.ts'
import { writeWhole } from '../../io/write.ts'
import { urlsUnder } from '../framework-head.ts'
import { errorWithoutStack } from '../webpack/session.ts'
import { receiveOptions } from './loader-options.ts'
import { TURBOPACK_FOLDER, turbopackProject } from './project.ts'

async function stylesheetEdits(context: Context, text: string): Promise<Edit[]> {
  const { rootContext: root, resourcePath: file } = context
  const build = createBuild(await receiveOptions(context), { root, optimizes: false })
  // A loader cannot emit files here, but Turbopack serves any that a stylesheet points to.
  const publish: Publish = ({ name, bytes }) => {
    const path = join(cacheFolder(root), 'assets', name)
    writeWhole(path, bytes)
    return `./${relativeUrl(context.context, path)}`
  }
  const document: Document = { id: file, kind: 'css', text, origin: { file }, isUncompiled: true }
  const logger: Logger = {
    warn: message => context.emitWarning(errorWithoutStack(message.text)),
    fail: message => context.emitError(errorWithoutStack(message.text)),
    // Advice needs the whole site, and comes with a build.
    inform() {},
    watch: path => context.addDependency(path),
  }
  const { edits, dependencies } = await fitFile(build, document, { publish, logger })
  for (const path of dependencies()) context.addDependency(path)
  return edits
}

/** The files that a self-hosted link leads to are written once Turbopack has finished. */
async function scriptEdits(context: Context, code: string): Promise<Edit[]> {
  const { rootContext: root, resource, mode } = context
  const { serving } = context.getOptions()
  const project = mode === 'development' ? { root } : turbopackProject(root, serving)
  const build = createBuild(await receiveOptions(context), project)
  const publish = urlsUnder(`${serving.distUrl}${TURBOPACK_FOLDER}/`)
  const script = await editScript(build, code, resource, { publish })
  // The name of a self-hosted stylesheet follows the site's text.
  const files = script?.hasLinks ? build.workspace().source.files() : []
  for (const file of files) context.addDependency(file)
  return script?.edits ?? []
}

export async function editsFor(context: Context, text: string): Promise<Edit[]> {
  if (STYLESHEET.test(context.resourcePath)) return stylesheetEdits(context, text)
  return isOwnScript(context.resource) ? scriptEdits(context, text) : []
}
