// Fits the fonts in Astro's own `fonts`, whose rules Astro writes into each page that it renders.
import type { Build } from '../../core/drivers/build.ts'
import type { FileSettings } from '../../core/drivers/one-file.ts'
import type { Origin } from '../../io/locate.ts'
import type { Framework } from '../instance.ts'
import { readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { applyEdits } from '../../common/edits.ts'
import { PAGE } from '../../common/file-kinds.ts'
import { learnFromOutput } from '../../core/drivers/finished-output.ts'
import { fitFile } from '../../core/drivers/one-file.ts'
import { OWN_STYLESHEET } from '../../io/assets.ts'
import { isFile } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { writeWithCopies } from '../../io/write.ts'
import { hashesOf } from '../../scan/html/hashes.ts'
import { publishLate } from '../framework-head.ts'
import { filesIn } from '../rendered-pages.ts'

export interface OwnFonts {
  build: Build
  framework: Framework
  /** What a message names as their place. */
  configFile: string
  /** Where a build may have written the font file of this name. */
  pathsOf: (name: string) => string[]
  /** Each font's rules, as Astro has made them. */
  rules: string[]
  /** The same with our edits, which is what Astro then writes. */
  fitted?: Promise<string[]>
}

interface FitSettings extends Pick<FileSettings, 'known'> {
  locate?: Origin['locate']
}

function locateInOutput({ pathsOf }: OwnFonts): Origin['locate'] {
  return url => {
    const file = pathsOf(posix.basename(pathOfUrl(url))).find(isFile)
    return file ? { file } : undefined
  }
}

export async function fitRules(fonts: OwnFonts, settings: FitSettings = {}): Promise<string[]> {
  const { locate = locateInOutput(fonts), known } = settings
  const origin = { file: fonts.configFile, locate }
  const publish = publishLate(fonts.framework)
  const fitted: string[] = []
  for (const [index, text] of fonts.rules.entries()) {
    const document = { id: `astro-font-${index}`, text, origin, standsAlone: true, isInPages: true }
    const { edits } = await fitFile(fonts.build, { ...document, kind: 'css' }, { publish, known })
    fitted.push(applyEdits(text, edits))
  }
  return fitted
}

/** A policy that an adapter has moved to a header would refuse other rules than it was made for. */
function withRules(page: string, before: string, after: string, hasPolicy?: boolean): string {
  const [oldHash, newHash] = [before, after].map(rules => hashesOf(rules)[0])
  if (hasPolicy && !page.includes(oldHash)) return page
  return page.replaceAll(before, () => after).replaceAll(oldHash, newHash)
}

/** Fits them again once the pages' text is known, so that fewer headlines break elsewhere. */
export async function fitToPages(
  fonts: OwnFonts,
  folder: string,
  hasServer: boolean,
): Promise<void> {
  const { build, framework } = fonts
  const first = await fonts.fitted
  if (!first) return
  const files = filesIn(folder)
  const known = await learnFromOutput(build, files)
  if (!known.passages?.length) return
  const second = await fitRules(fonts, { known })

  const unused = new Set(hasServer ? [] : first.flatMap(text => text.match(OWN_STYLESHEET) ?? []))
  for (const { name } of files.filter(file => PAGE.test(file.name))) {
    const page = readFileSync(join(folder, name), 'utf8')
    const edited = first.reduce(
      (text, rules, at) => withRules(text, rules, second[at], build.project.takesHashes),
      page,
    )
    if (edited !== page) writeWithCopies(join(folder, name), Buffer.from(edited))
    for (const file of unused) if (edited.includes(file)) unused.delete(file)
  }
  for (const file of unused) framework.serverFiles!.delete(file)
}
