import type { Asset } from '../io/assets.ts'
import type { FontDeclaration } from '../options/font-types.ts'
import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { groupBy } from '../common/collections.ts'
import { formatTable } from '../common/table.ts'
import { createBuild } from '../core/drivers/build.ts'
import { logFaults } from '../core/drivers/finish.ts'
import { publishFonts } from '../core/drivers/head.ts'
import { servedFamilies } from '../core/site/workspace.ts'
import { isFile } from '../io/files.ts'
import { writeWhole } from '../io/write.ts'
import { checkOptions } from '../options/check.ts'
import { printStackComment } from '../scan/css/print.ts'
import { renderCss } from '../self-host/render.ts'
import { EXIT, UsageError } from './exit.ts'
import { listFlag, terminal } from './flags.ts'
import { fontFilesIn, openFontFile } from './inputs.ts'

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

/** It marks the folder as ours, and is its format's version. */
const HEADER = '/* Written by steadyfont subset. */'

function pairs(flag: string, values: string | string[] = [], example: string): [string, string][] {
  return [values].flat().map(pair => {
    const [, key, value] = /^([^=]+)=(.+)$/.exec(String(pair)) ?? []
    if (!key) throw new UsageError(`${flag} takes a pair such as ${example}, not "${pair}".`)
    return [key, value]
  })
}

function settingsFrom(flags: Flags): Omit<FontDeclaration, 'family'> {
  const ranges = pairs('--range', flags.range, 'digits=U+30-39')
  const subsets = [
    ...(listFlag(flags.subsets) ?? []),
    ...ranges.map(([name, unicodeRange]) => ({ name, unicodeRange })),
  ]
  const axes = pairs('--axis', flags.axis, 'wght=400:700').map(([tag, value]) => {
    return [tag, value.includes(':') ? value.split(':').map(Number) : Number(value)]
  })
  return {
    as: flags.family === undefined ? undefined : String(flags.family),
    subsets: subsets.length > 0 ? subsets : undefined,
    axes: axes.length > 0 ? Object.fromEntries(axes) : undefined,
    formats: listFlag(flags.formats) as FontDeclaration['formats'],
    text: flags.text,
    inline: flags.inline,
  }
}

export async function subset(inputs: string[], flags: Flags): Promise<number> {
  const folder = String(flags.out)
  const stylesheet = resolve(folder, 'fonts.css')
  if (isFile(stylesheet) && !readFileSync(stylesheet, 'utf8').startsWith(HEADER)) {
    throw new UsageError(
      `${stylesheet} is not one that this command wrote. Choose another folder with --out.`,
    )
  }
  const settings = settingsFrom(flags)
  const sources = inputs
    .flatMap(input => fontFilesIn(input, resolve(folder)))
    .map(file => resolve(file))
  const opened = await Promise.all(sources.map(openFontFile))
  const byFamily = groupBy(sources, file => opened[sources.indexOf(file)].family)
  const fonts = [...byFamily].map(([family, src]) => ({ family, src, ...settings }))

  const options = checkOptions({ fonts, iconStandIns: false })
  const build = createBuild(options, { root: process.cwd(), isAlone: true })
  // Each font's name holds a hash of its content, so none can replace a source.
  const written: Pick<Asset, 'name' | 'bytes'>[] = []
  await publishFonts(build, asset => String(written.push(asset)))
  await logFaults(build, terminal())
  const families = await servedFamilies(build.workspace())
  const stacks = families.map(({ stack }) => printStackComment(stack))
  const rules = renderCss(families, ({ name }) => `./${name}`)
  written.push({ name: 'fonts.css', bytes: Buffer.from([HEADER, ...stacks, rules, ''].join('\n')) })

  for (const { name, bytes } of written) writeWhole(resolve(folder, name), bytes)
  const rows = written.map(({ name, bytes }) => [
    join(folder, name),
    bytes.length.toLocaleString('en-US'),
  ])
  console.log(formatTable([['File', 'Bytes'], ...rows]))
  return EXIT.fine
}
