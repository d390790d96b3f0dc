import type { FontDeclaration } from '../options/font-types.ts'
import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { groupBy } from '../common/collections.ts'
import { printStackComment } from '../css/print.ts'
import { createFonts } from '../hosts/fonts.ts'
import { checkOptions } from '../options/check.ts'
import { createPipeline } from '../pipeline/index.ts'
import { FONT_FILE, isFile, listFiles } from '../sources/files.ts'
import { formatTable } from '../common/table.ts'
import { listFlag, openFontFile } from './inputs.ts'
import { EXIT, UsageError } from './exit.ts'

interface Flags {
  out: string
  subsets?: string
  range?: string | string[]
  text?: string
  axis?: string | string[]
  formats?: string
  family?: string
  inline?: boolean
}

const HEADER = '/* Written by steadyfont subset. */'

function pairs(
  flag: string,
  values: string | string[] | undefined,
  example: string,
): [string, string][] {
  return [values ?? []].flat().map(pair => {
    const [, key, value] = /^([^=]+)=(.+)$/.exec(String(pair)) ?? []
    if (!key) throw new UsageError(`${flag} takes a pair such as ${example}, not "${pair}".`)
    return [key, value]
  })
}

function filesIn(input: string, out: string): string[] {
  if (!existsSync(input)) throw new UsageError(`There is no file or folder ${input}.`)
  const files = isFile(input)
    ? [input]
    : listFiles(input, folder => resolve(folder) !== out).filter(
        file => FONT_FILE.test(file) && !/-[\da-f]{10}\.\w+$/.test(file),
      )
  if (files.length === 0) throw new UsageError(`There are no font files in ${input}.`)
  return files.map(file => resolve(file))
}

export async function subset(inputs: string[], flags: Flags): Promise<number> {
  const out = resolve(String(flags.out))
  const stylesheet = join(out, 'fonts.css')
  if (isFile(stylesheet) && !readFileSync(stylesheet, 'utf8').startsWith(HEADER))
    throw new UsageError(
      `${stylesheet} is not one that this command wrote. Choose another folder with --out.`,
    )
  const subsets = [
    ...(listFlag(flags.subsets) ?? []),
    ...pairs('--range', flags.range, 'digits=U+30-39').map(([name, unicodeRange]) => ({
      name,
      unicodeRange,
    })),
  ]
  const axes = pairs('--axis', flags.axis, 'wght=400:700').map(([tag, value]) => [
    tag,
    value.includes(':') ? value.split(':').map(Number) : Number(value),
  ])
  const fonts = [
    ...groupBy(
      inputs.flatMap(input => filesIn(input, out)),
      file => openFontFile(file).family,
    ),
  ].map(([family, src]): FontDeclaration => ({
    family,
    src,
    as: flags.family === undefined ? undefined : String(flags.family),
    subsets: subsets.length > 0 ? subsets : undefined,
    axes: axes.length > 0 ? Object.fromEntries(axes) : undefined,
    formats: listFlag(flags.formats) as FontDeclaration['formats'],
    text: flags.text,
    inline: flags.inline,
  }))

  const { families, outcome, filesOf, renderCss, writeWhole } = await createFonts(
    createPipeline(checkOptions({ fonts }), { root: process.cwd() }),
  ).load()
  const stacks = families.map(({ stack }) => printStackComment(stack))
  const css = [HEADER, ...stacks, renderCss(families, ({ name }) => `./${name}`), ''].join('\n')
  // Each font's name holds a hash of its content, so none can replace a source.
  const written = [...filesOf(families), { name: 'fonts.css', bytes: Buffer.from(css) }]
  for (const { name, bytes } of written) writeWhole(join(out, name), bytes)
  console.log(
    formatTable([
      ['File', 'Bytes'],
      ...written.map(({ name, bytes }) => [
        join(String(flags.out), name),
        bytes.length.toLocaleString('en-US'),
      ]),
    ]),
  )
  for (const { message } of outcome.warnings) console.error(`steadyfont: ${message}`)
  return EXIT.fine
}
