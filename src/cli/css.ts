import type { ExternalFont, Options } from '../options/types.ts'
import type { Outcome } from '../pipeline/stylesheet-pass.ts'
import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { applyInsertions } from '../common/insertions.ts'
import { printStackComment } from '../css/print.ts'
import { describeSite } from '../css/site.ts'
import { parseStylesheet } from '../css/stylesheet.ts'
import { quote } from '../css/tokens.ts'
import { checkOptions } from '../options/check.ts'
import { createPipeline } from '../pipeline/index.ts'
import { createJournal } from '../pipeline/journal.ts'
import { externalPlacements } from '../pipeline/placements.ts'
import { printable } from '../common/warning.ts'
import { withFileName } from '../common/problem.ts'
import { isFileInput, listFlag, openFontFile } from './inputs.ts'
import { EXIT } from './exit.ts'

interface Flags extends Pick<Options, 'fit' | 'remote' | 'safariLineHeight'> {
  family?: string
  fallbacks?: string
  root?: string
}

interface Encoded {
  css: string
  encode: (css: string) => Buffer
}

/** Gives the way back to the file's own encoding too, so that no byte is lost. */
function readStylesheet(path: string): Encoded {
  const bytes = readFileSync(path)
  if (bytes[0] === 0xff && bytes[1] === 0xfe)
    return { css: bytes.toString('utf16le'), encode: css => Buffer.from(css, 'utf16le') }
  if (bytes[0] === 0xfe && bytes[1] === 0xff)
    return {
      css: bytes.swap16().toString('utf16le'),
      encode: css => Buffer.from(css, 'utf16le').swap16(),
    }
  const encoding = Buffer.from(bytes.toString()).equals(bytes) ? 'utf8' : 'latin1'
  return { css: bytes.toString(encoding), encode: css => Buffer.from(css, encoding) }
}

export async function css(inputs: string[], flags: Flags): Promise<number> {
  const options = checkOptions({
    fit: flags.fit,
    remote: flags.remote,
    safariLineHeight: flags.safariLineHeight,
    fallbacks: listFlag(flags.fallbacks),
  })
  const root = resolve(flags.root ?? '.')
  const pipeline = createPipeline(options, { root })
  const isStylesheet = (input: string): boolean => isFileInput(input) && /\.css$/i.test(input)
  const fonts = inputs
    .filter(input => !isStylesheet(input))
    .map((input): ExternalFont => {
      if (!isFileInput(input)) return { family: input }
      return {
        family: String(flags.family ?? openFontFile(input).family),
        src: pathToFileURL(input).href,
      }
    })
  const stylesheets = inputs.filter(isStylesheet).map(path => ({ path, ...readStylesheet(path) }))
  const site = describeSite(
    stylesheets.map(({ path, css: text }) => withFileName(path, () => parseStylesheet(text))),
    fonts.map(font => font.family),
  )
  const outcomes: Outcome[] = []

  for (const { path, css: text, encode } of stylesheets) {
    outcomes.push(await pipeline.edit(text, { file: resolve(path) }, { alone: true, site }))
    process.stdout.write(
      encode(applyInsertions(text, outcomes.at(-1)!.insertions) + (inputs.length > 1 ? '\n' : '')),
    )
  }
  if (fonts.length > 0) {
    outcomes.push(
      await pipeline.edit(
        '',
        { file: join(root, 'index.css') },
        { alone: true, site, linked: externalPlacements(fonts, 0) },
      ),
    )
    for (const {
      placement: { family },
      insertion,
      category,
      skipped,
    } of outcomes.at(-1)!.families) {
      const stack = `${quote(family)}, ${quote(`${family} override`)}, ${category}`
      if (insertion.text) console.log(printStackComment(stack) + insertion.text)
      else if (skipped)
        console.error(printable(`steadyfont: "${family}" needs no override: it is ${skipped}.`))
    }
  }

  const journal = createJournal()
  const warnings = outcomes.flatMap(outcome => journal.record(outcome))
  for (const { message } of warnings) console.error(`steadyfont: ${message}`)
  return warnings.length > 0 ? EXIT.failed : EXIT.fine
}
