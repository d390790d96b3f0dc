// Fits a build that Turbopack has written, before Next renders its pages. Turbopack writes the
// files afresh each time, so nothing here can go stale.
import type { Document } from '../../core/documents/document.ts'
import type { OutputFile } from '../../core/drivers/output-files.ts'
import type { Publish } from '../../io/assets.ts'
import type { Options } from '../../options/types.ts'
import type { Versions } from './manifests.ts'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { once } from '../../common/collections.ts'
import { PLAIN_CSS } from '../../common/file-kinds.ts'
import { CONSOLE } from '../../core/diagnostics/logger.ts'
import { createBuild } from '../../core/drivers/build.ts'
import { fitOutput } from '../../core/drivers/finished-output.ts'
import { finishBuild } from '../../core/drivers/finish.ts'
import { publishFonts } from '../../core/drivers/head.ts'
import { publicFilesOf } from '../../core/drivers/whole-site.ts'
import { isFile, listFiles, relativeUrl } from '../../io/files.ts'
import { writeWhole } from '../../io/write.ts'
import { firstStylesheets, updateManifests } from './manifests.ts'
import { shippedScripts } from './scripts.ts'

/** `distUrl` is what `distDir` is served as. */
export async function fitBuild(
  { projectDir: root, distDir }: { projectDir: string; distDir: string },
  distUrl: string,
  options: Options,
): Promise<void> {
  const build = createBuild(options, { root, outputFolders: [distDir] })
  const forBrowser = listFiles(join(distDir, 'static'))
  const forServer = listFiles(join(distDir, 'server'))
  const ofRoutes = forServer.filter(path => /manifest\.js(?:on)?$/.test(path))
  const manifests = [join(distDir, 'build-manifest.json'), ...ofRoutes].filter(isFile)
  const entries = firstStylesheets(manifests)
  const files = forBrowser.map((path): OutputFile => {
    const name = relativeUrl(distDir, path)
    const read = (): Buffer => readFileSync(path)
    return { name, content: PLAIN_CSS.test(name) ? once(read) : read, isEntry: entries.has(name) }
  })

  const publish: Publish = ({ name, bytes }) => {
    writeWhole(join(distDir, 'static/media', name), bytes)
    return `${distUrl}static/media/${name}`
  }
  await publishFonts(build, publish)
  const scripts = await shippedScripts(build, [...forBrowser, ...forServer])
  function complete(stylesheets: Document[]): Document[] {
    const documents = [...stylesheets, ...scripts]
    return [...documents, ...publicFilesOf(build, documents).map(each => each.document)]
  }
  const changes = await fitOutput(build, files, { complete, publishFrom: () => publish })
  await finishBuild(build, CONSOLE)

  const replaced = files
    .filter(({ name }) => PLAIN_CSS.test(name) && changes.has(name))
    .map(({ name, content }): Versions => [content(), changes.get(name)!])
  for (const [name, bytes] of changes) writeWhole(join(distDir, name), bytes)
  updateManifests(manifests, replaced)
}
