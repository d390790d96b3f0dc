import type { Document } from '../build/index.ts'
import type { ExternalFont } from '../options/types.ts'
import type { DecodedFile } from '../sources/encoding.ts'
import type { FitFlags } from './flags.ts'
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createBuild } from '../build/index.ts'
import { PLAIN_CSS } from '../common/file-kinds.ts'
import { withFileName } from '../common/problem.ts'
import { printable } from '../common/warning.ts'
import { printStackComment } from '../css/print.ts'
import { quote } from '../css/tokens.ts'
import { decodeFile } from '../sources/encoding.ts'
import { EXIT } from './exit.ts'
import { optionsFrom, terminal } from './flags.ts'
import { isFileInput, openFontFile } from './inputs.ts'

interface Flags extends FitFlags {
  family?: string
  root?: string
}

function isStylesheet(input: string): boolean {
  return isFileInput(input) && PLAIN_CSS.test(input)
}

function readStylesheet(path: string): DecodedFile & { document: Document } {
  const decoded = withFileName(path, () => decodeFile(readFileSync(path)))
  return {
    ...decoded,
    document: { kind: 'css', text: decoded.text, origin: { file: resolve(path) } },
  }
}

function fontFrom(input: string, { family }: Flags): ExternalFont {
  if (!isFileInput(input)) return { family: input }
  return { family: String(family ?? openFontFile(input).family), src: pathToFileURL(input).href }
}

export async function css(inputs: string[], flags: Flags): Promise<number> {
  const external = inputs.filter(input => !isStylesheet(input)).map(input => fontFrom(input, flags))
  const stylesheets = inputs.filter(isStylesheet).map(readStylesheet)
  const facts = { root: resolve(flags.root ?? '.'), externalInHead: true }
  const build = createBuild({ ...optionsFrom(flags), external }, facts)
  const channel = terminal()

  const { insertions } = await build.fitAlone(
    stylesheets.map(({ document }) => document),
    channel,
  )
  for (const { document, text, withInsertions } of stylesheets) {
    const lineBreak = inputs.length > 1 ? [{ at: text.length, text: '\n' }] : []
    process.stdout.write(withInsertions([...(insertions.get(document) ?? []), ...lineBreak]))
  }

  for (const { placement, rules, category, skipped } of (await build.fitHead()).families) {
    const { family } = placement
    const stack = `${quote(family)}, ${quote(`${family} override`)}, ${category}`
    if (rules) console.log(printStackComment(stack) + rules)
    else if (skipped)
      console.error(printable(`steadyfont: "${family}" needs no override: it is ${skipped}.`))
  }
  return channel.warnings > 0 ? EXIT.failed : EXIT.fine
}
