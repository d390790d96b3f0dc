// Reads a text as what it is used as: a value, declarations, a stylesheet or markup.
import type { Stack, StackEntry } from '../css/stack.ts'
import type { Role, ValueRole } from './places/role.ts'
import { lastStartingBy } from '../../common/collections.ts'
import { parseStack } from '../css/stack.ts'
import { cssInMarkup } from './markup.ts'
import { roleOfProperty } from './places/role.ts'
import { splitStatements } from './statements.ts'
import { decode, HTML_ENTITIES } from './syntax/decode.ts'
import { UNKNOWN } from './syntax/texts.ts'

/** `last` is where its last character starts, which may be written as an entity. */
export type Entry = StackEntry & { last: number }

export interface Reading {
  stacks: Entry[][]
  /** What is expected in the hole at an offset, if that is sure. */
  roleOfHole: (start: number) => Role | undefined
}

const NOTHING: Reading = { stacks: [], roleOfHole: () => undefined }
const LONGEST_STACK = 2000
const PROPERTY = /^([\w-]+)\s*:/
const NOT_A_FAMILY = /name|label|title|content|icon|url|src|path|feature|variation|language/i

/** A custom property can hold anything, so its value or its name must show that it is a stack. */
function holdsStack(property: string, { entries, variables }: Stack): boolean {
  if (!property.startsWith('--')) return true
  if (entries.length + variables.length > 1 && entries.some(entry => entry.generic)) return true
  if (NOT_A_FAMILY.test(property)) return false
  if (/font-?family/i.test(property)) return true
  return (
    /font/i.test(property) && entries.some(({ quoted, name }) => quoted && /^\p{L}/u.test(name))
  )
}

function readValue(value: string, role: ValueRole): Reading {
  const { property, needs } = role
  if (value.trim() === UNKNOWN) return { stacks: [], roleOfHole: () => role }
  const stack = value.length <= LONGEST_STACK && parseStack(value, property, 0, value.length)
  if (!stack || !holdsStack(property, stack)) return NOTHING
  const { entries, variables } = stack
  const isList = entries.length + variables.length > 1
  const isProved = isList || property === 'font' || (needs === 'quotes' && entries[0]?.quoted)
  if (needs !== 'nothing' && !isProved) return NOTHING

  function roleOfHole(start: number): Role | undefined {
    if (!variables.some(variable => variable.start === start)) return undefined
    const holdsSize = property === 'font' && value.slice(0, start).trim() === ''
    return roleOfProperty(holdsSize ? 'font' : 'font-family', 'nothing')
  }
  return { stacks: [entries.map(entry => ({ ...entry, last: entry.end - 1 }))], roleOfHole }
}

/** Makes one reading of those of several parts, each with the offset at which it starts. */
function combine(parts: { start: number; reading: Reading }[]): Reading {
  const stacks = parts.flatMap(({ start, reading }) =>
    reading.stacks.map(entries => moved(entries, offset => start + offset)),
  )
  function roleOfHole(start: number): Role | undefined {
    const part = lastStartingBy(parts, start)
    return part?.reading.roleOfHole(start - part.start)
  }
  return { stacks, roleOfHole }
}

function moved(entries: Entry[], move: (offset: number) => number): Entry[] {
  return entries.map(entry => ({ ...entry, last: move(entry.last), end: move(entry.end) }))
}

function readCss(css: string, kind: 'sheet' | 'declarations'): Reading {
  const parts = splitStatements(css).flatMap(({ start, head, end, block, opensBlock }) => {
    if (block.declaresFont) return [{ start, reading: NOTHING }]
    const place: Role = { kind: block.outer ? 'declarations' : kind }
    const between = { start, reading: { stacks: [], roleOfHole: () => place } }
    const [written = '', property] = PROPERTY.exec(css.slice(head, end)) ?? []
    // Outside any rule of a sheet, it may be the rest of a face that another string began.
    const role = !opensBlock && place.kind !== 'sheet' && roleOfProperty(property, 'nothing')
    const from = head + written.length
    const reading = role ? readValue(css.slice(from, end), role) : NOTHING
    return [between, { start: from, reading }]
  })
  return combine(parts)
}

function readAttribute(written: string): Reading {
  const { value, starts } = decode(written, HTML_ENTITIES)
  const { stacks, roleOfHole } = readCss(value, 'declarations')
  return {
    stacks: stacks.map(entries => moved(entries, offset => starts[offset])),
    roleOfHole: start => roleOfHole(starts.indexOf(start)),
  }
}

function readMarkup(html: string): Reading {
  const parts = cssInMarkup(html).flatMap(({ kind, start, end }) => {
    const css = html.slice(start, end)
    const reading = kind === 'sheet' ? readCss(css, kind) : readAttribute(css)
    return [
      { start, reading },
      { start: end, reading: NOTHING },
    ]
  })
  return combine(parts)
}

export function readAs(text: string, role: Role): Reading {
  if (role.kind === 'value') return readValue(text, role)
  return role.kind === 'markup' ? readMarkup(text) : readCss(text, role.kind)
}
