import type { Build, SitePass } from '../build/index.ts'
import type { ExternalFont } from '../options/types.ts'
import type { FitFlags, Terminal } from './flags.ts'
import { relative, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createBuild } from '../build/index.ts'
import { PLAIN_CSS } from '../common/file-kinds.ts'
import { Problem } from '../common/problem.ts'
import { printable } from '../common/warning.ts'
import { printStackComment } from '../scan/css/print.ts'
import { readable } from '../scan/css/readable.ts'
import { quote } from '../scan/css/tokens.ts'
import { findInDatabase } from '../metrics/database.ts'
import { isFolder } from '../io/files.ts'
import { EXIT } from './exit.ts'
import { optionsFrom, terminal } from './flags.ts'
import { familyNamed, fontFilesIn, isFileInput, openFontFile } from './inputs.ts'
import { importedBy, openStylesheet } from './stylesheets.ts'

interface Flags extends FitFlags {
  family?: string
  root?: string
  minify?: boolean
}

type Layout = (rules: string) => string

function isStylesheet(input: string): boolean {
  return !isFolder(input) && isFileInput(input) && PLAIN_CSS.test(input)
}

async function fontsFrom(input: string, flags: Flags, channel: Terminal): Promise<ExternalFont[]> {
  // A family's name still means the family where a folder happens to have it.
  const isName = isFolder(input) ? await findInDatabase(input) : !isFileInput(input)
  if (isName) {
    try {
      await familyNamed(input)
      return [{ family: input }]
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      channel.warn({ message: printable(`${error.message}. ${error.remedy}`) })
      return []
    }
  }
  const fonts = fontFilesIn(input).map(async file => ({
    family: String(flags.family ?? (await openFontFile(file)).family),
    src: pathToFileURL(file).href,
  }))
  return Promise.all(fonts)
}

function importsWithStacks({ mentions, fitted }: SitePass): string[] {
  const unedited = mentions.filter(({ key, part }) => fitted.has(key) && part.document.readOnly)
  return [...new Set(unedited.map(({ part }) => relative('.', part.document.origin.file)))]
}

async function printStylesheets(
  paths: string[],
  build: Build,
  layOut: Layout,
  channel: Terminal,
): Promise<void> {
  const stylesheets = paths.map(openStylesheet)
  const given = stylesheets.map(({ document }) => document)
  const warn = (message: string): void => channel.warn({ message: printable(message) })
  const imported = importedBy(given, build.facts.root, warn)
  const pass = await build.fitAlone([...given, ...imported], channel)

  for (const { document, text, withInsertions } of stylesheets) {
    const insertions = (pass.insertions.get(document) ?? []).map(insertion =>
      insertion.text.endsWith('}') ? { ...insertion, text: layOut(insertion.text) } : insertion,
    )
    const lineBreak = paths.length > 1 ? [{ at: text.length, text: '\n' }] : []
    process.stdout.write(withInsertions([...insertions, ...lineBreak]))
  }
  for (const file of importsWithStacks(pass)) {
    const advice = 'Run this command on that file too, or use `steadyfont apply`.'
    console.error(printable(`steadyfont: ${file} has font stacks of its own. ${advice}`))
  }
}

export async function css(inputs: string[], flags: Flags): Promise<number> {
  const options = optionsFrom(flags)
  const channel = terminal()
  const fontInputs = inputs.filter(input => !isStylesheet(input))
  const fonts = await Promise.all(fontInputs.map(input => fontsFrom(input, flags, channel)))
  const facts = { root: resolve(flags.root ?? '.'), externalInHead: true }
  const build = createBuild({ ...options, external: fonts.flat() }, facts)
  const layOut: Layout = flags.minify ? rules => rules : readable

  await printStylesheets(inputs.filter(isStylesheet), build, layOut, channel)
  for (const { placement, rules, category, skipped } of (await build.fitHead()).families) {
    const { family } = placement
    const stack = `${quote(family)}, ${quote(`${family} override`)}, ${category}`
    if (rules) console.log(printStackComment(stack) + layOut(rules))
    else if (skipped) {
      console.error(printable(`steadyfont: "${family}" needs no override: it is ${skipped}.`))
    }
  }
  if (options.fit === 'exact') {
    const tag = `<script>${await build.script()}</script>`
    console.error(`steadyfont: put this after the page's stylesheets:\n${tag}`)
  }
  return channel.warnings > 0 ? EXIT.failed : EXIT.fine
}
