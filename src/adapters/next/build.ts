// Fits a build that Turbopack has written, before Next renders its pages. Turbopack writes the
// files afresh each time, so nothing here can go stale.
import type { Document } from '../../core/documents/document.ts'
import type { OpenFile } from '../../core/documents/public-files.ts'
import type { OutputFile } from '../../core/drivers/output-files.ts'
import type { Options } from '../../options/types.ts'
import type { NextOutput } from './output.ts'
import type { Versions } from './manifests.ts'
import type { Serving } from './project.ts'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { once } from '../../common/collections.ts'
import { PLAIN_CSS, SCRIPT } from '../../common/file-kinds.ts'
import { CONSOLE } from '../../core/diagnostics/logger.ts'
import { createBuild } from '../../core/drivers/build.ts'
import { editServedFiles, fitOutput } from '../../core/drivers/finished-output.ts'
import { finishBuild } from '../../core/drivers/finish.ts'
import { publishFonts } from '../../core/drivers/head.ts'
import { publicFilesOf } from '../../core/drivers/whole-site.ts'
import { listFiles, relativeUrl } from '../../io/files.ts'
import { writeWhole } from '../../io/write.ts'
import { publishIn } from '../rendered-pages.ts'
import { exportProject, writeAtExit } from './output.ts'
import { firstStylesheets, manifestsIn, updateManifests } from './manifests.ts'
import { addPreloads } from './preloads.ts'
import { TURBOPACK_FOLDER, turbopackProject } from './project.ts'
import { shippedScripts } from './scripts.ts'

export async function fitBuild(
  { projectDir: root, distDir }: { projectDir: string; distDir: string },
  serving: Serving,
  options: Options,
  config: NextOutput,
): Promise<void> {
  const { distUrl, assetQuery } = serving
  // An adapter may turn these on after the config has passed us. Their URLs name no deployment.
  const hasImmutableAssets = existsSync(join(distDir, 'static/immutable'))
  const build = createBuild(options, {
    ...turbopackProject(root, { ...serving, assetQuery: hasImmutableAssets ? '' : assetQuery }),
    ...exportProject(config, root),
  })
  const forBrowser = listFiles(join(distDir, 'static'))
  const forServer = listFiles(join(distDir, 'server'))
  const manifests = manifestsIn(distDir)
  const entries = firstStylesheets(manifests)
  const files = forBrowser.map((path): OutputFile => {
    const name = relativeUrl(distDir, path)
    const read = (): Buffer => readFileSync(path)
    return { name, content: PLAIN_CSS.test(name) ? once(read) : read, isEntry: entries.has(name) }
  })

  const publish = publishIn({ folder: distDir, url: distUrl, assets: `${TURBOPACK_FOLDER}/` })
  build.project.shippedTexts = function* () {
    for (const { name, content } of files) if (SCRIPT.test(name)) yield [name, String(content())]
  }
  await publishFonts(build, publish)
  const scripts = await shippedScripts(build, [...forBrowser, ...forServer], publish)
  let served: OpenFile[] = []
  function complete(stylesheets: Document[]): Document[] {
    const documents = [...stylesheets, ...scripts]
    served = publicFilesOf(build, documents)
    return [...documents, ...served.map(each => each.document)]
  }
  const changes = await fitOutput(build, files, { complete, publishFrom: () => publish })
  writeAtExit(await editServedFiles(build, served, publish), config, root)
  await addPreloads(build, { distDir, distUrl, folder: TURBOPACK_FOLDER }, config)
  await finishBuild(build, CONSOLE)

  const replaced = files
    .filter(({ name }) => PLAIN_CSS.test(name) && changes.has(name))
    .map(({ name, content }): Versions => [content(), changes.get(name)!])
  for (const [name, bytes] of changes) writeWhole(join(distDir, name), bytes)
  updateManifests(manifests, replaced)
}
