import type { Build } from '../core/drivers/build.ts'
import type { Site } from '../core/site/site.ts'
import type { ExternalFont } from '../options/types.ts'
import type { FitFlags, Terminal } from './flags.ts'
import { relative, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { printable } from '../common/diagnostic.ts'
import { PLAIN_CSS } from '../common/file-kinds.ts'
import { Problem } from '../common/problem.ts'
import { createBuild } from '../core/drivers/build.ts'
import { logFaults } from '../core/drivers/finish.ts'
import { scriptOf } from '../core/drivers/head.ts'
import { headSite } from '../core/drivers/steps.ts'
import { fitSite } from '../core/drivers/whole-site.ts'
import { isFolder } from '../io/files.ts'
import { findInDatabase } from '../metrics/database.ts'
import { printStackComment } from '../scan/css/print.ts'
import { readable } from '../scan/css/readable.ts'
import { quote } from '../scan/css/tokens.ts'
import { EXIT } from './exit.ts'
import { optionsFrom, terminal } from './flags.ts'
import { familyNamed, fontFilesIn, isFileInput, openFontFile } from './inputs.ts'
import { importedBy, openStylesheet } from './stylesheets.ts'

interface Flags extends FitFlags {
  family?: string
  root?: string
  minify?: boolean
}

function isStylesheet(input: string): boolean {
  return !isFolder(input) && isFileInput(input) && PLAIN_CSS.test(input)
}

async function fontsFrom(input: string, flags: Flags, logger: Terminal): Promise<ExternalFont[]> {
  // A family's name still means the family where a folder happens to have it.
  const isName = isFolder(input) ? await findInDatabase(input) : !isFileInput(input)
  if (isName) {
    try {
      await familyNamed(input)
      return [{ family: input }]
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      logger.warn({ text: printable(`${error.message}. ${error.remedy}`) })
      return []
    }
  }
  const fonts = fontFilesIn(input).map(async file => ({
    family: String(flags.family ?? (await openFontFile(file)).family),
    src: pathToFileURL(file).href,
  }))
  return Promise.all(fonts)
}

function importsWithStacks({ uses, overrides }: Site): string[] {
  const unedited = uses.filter(({ key, document }) => overrides.has(key) && document.readOnly)
  return [...new Set(unedited.map(({ document }) => relative('.', document.origin.file)))]
}

async function printStylesheets(
  paths: string[],
  build: Build,
  layOut: typeof readable,
  logger: Terminal,
): Promise<void> {
  const stylesheets = paths.map(openStylesheet)
  const given = stylesheets.map(({ document }) => document)
  const imported = importedBy(given, build.project.root, logger)
  const editsFor = await fitSite(build, [...given, ...imported])
  await logFaults(build, logger)

  for (const { document, text, withEdits } of stylesheets) {
    const edits = editsFor(document).map(edit =>
      edit.text.endsWith('}') ? { ...edit, text: layOut(edit.text) } : edit,
    )
    const lineBreak = paths.length > 1 ? [{ at: text.length, text: '\n' }] : []
    process.stdout.write(withEdits([...edits, ...lineBreak]))
  }
  for (const file of importsWithStacks(build.round.whole!)) {
    const advice = 'Run this command on that file too, or use `steadyfont apply`.'
    console.error(printable(`steadyfont: ${file} has font stacks of its own. ${advice}`))
  }
}

export async function css(inputs: string[], flags: Flags): Promise<number> {
  const options = optionsFrom(flags)
  const logger = terminal()
  const fontInputs = inputs.filter(input => !isStylesheet(input))
  const fonts = await Promise.all(fontInputs.map(input => fontsFrom(input, flags, logger)))
  const project = { root: resolve(flags.root ?? '.'), externalInHead: true, isAlone: true }
  const build = createBuild({ ...options, external: fonts.flat() }, project)
  const layOut: typeof readable = flags.minify ? rules => rules : readable

  await printStylesheets(inputs.filter(isStylesheet), build, layOut, logger)
  for (const { declared, rules, category, skipped } of (await headSite(build)).families) {
    const { family } = declared
    const stack = `${quote(family)}, ${quote(`${family} override`)}, ${category}`
    if (rules) console.log(printStackComment(stack) + layOut(rules))
    else if (skipped) {
      console.error(printable(`steadyfont: "${family}" needs no override: it is ${skipped}.`))
    }
  }
  if (options.fit === 'exact') {
    const tag = `<script>${await scriptOf(build)}</script>`
    console.error(`steadyfont: put this after the page's stylesheets:\n${tag}`)
  }
  return logger.warnings > 0 ? EXIT.failed : EXIT.fine
}
