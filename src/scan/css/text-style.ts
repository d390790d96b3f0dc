// Works out an element's font from its settings and its parent's font.
import type { Block } from './walk.ts'
import { remember } from '../../common/collections.ts'
import { parseStack } from './stack.ts'
import { walk } from './walk.ts'

export interface Setting {
  property: string
  value: string
  isImportant: boolean
}

export interface TextStyle {
  stack: string[]
  weight: number
  italic: boolean
  /** In pixels. */
  size: number
  transform: string
  isHidden: boolean
  /** The custom properties, each looked up only when it is used. */
  variable: (name: string) => string | undefined
}

export const FIRST_STYLE: TextStyle = {
  stack: [],
  weight: 400,
  italic: false,
  size: 16,
  transform: 'none',
  isHidden: false,
  variable: () => undefined,
}

const SETTING =
  /^(font(?:-family|-weight|-style|-size)?|text-transform|display|content|--[\w-]+)\s*:([^]*)/i
const MAY_SET_FONT = String.raw`font|text-transform|display|(?<![\w(])--`
const IMPORTANT = /!\s*important\s*$/i
const INNERMOST_VAR = /var\(\s*(--[\w-]+)\s*(?:,((?:(?!var\()[^()]|\([^()]*\))*))?\)/g
const MOST_SUBSTITUTIONS = 8
const LONGEST_VALUE = 2000
const LENGTH = /([\d.]+)(px|pt|rem|em|%|vw)/
// In a window that is between a phone's and a laptop's.
const PIXELS_IN: Record<string, number> = { px: 1, pt: 4 / 3, rem: 16, vw: 8 }

export const isCustom = ({ property }: Setting): boolean => property.startsWith('--')

/** With `wanted`, only the properties that match it. */
export function settingsByBlock(
  css: string,
  { wanted, withContent }: { wanted?: RegExp; withContent?: boolean } = {},
): Map<Block, Setting[]> {
  const blocks = new Map<Block, Setting[]>()
  walk(css, {
    caresFor: new RegExp(withContent ? `${MAY_SET_FONT}|content` : MAY_SET_FONT, 'gi'),
    statement(start, end, parent) {
      const [, name, value] = SETTING.exec(css.slice(start, end)) ?? []
      if (!parent || !name || wanted?.test(name) === false) return
      if (!withContent && name.toLowerCase() === 'content') return
      remember(blocks, parent, () => []).push({
        property: name.startsWith('--') ? name : name.toLowerCase(),
        value: value.replace(IMPORTANT, '').trim(),
        isImportant: IMPORTANT.test(value),
      })
    },
  })
  return blocks
}

export function substituted(written: string, { variable }: TextStyle): string {
  let value = written
  for (let round = 0; round < MOST_SUBSTITUTIONS && value.length < LONGEST_VALUE; round++) {
    value = value.replace(INNERMOST_VAR, (_, name, fallback = '') => variable(name) ?? fallback)
  }
  return value.trim()
}

function weightFrom(value: string, inherited: number): number {
  const words: Record<string, number> = {
    normal: 400,
    bold: 700,
    bolder: inherited < 350 ? 400 : inherited < 550 ? 700 : 900,
    lighter: inherited < 550 ? 100 : inherited < 750 ? 400 : 700,
  }
  return Number(words[value] ?? value) || inherited
}

/** Of a `calc()` or a `clamp()`, the first length is near enough. */
function sizeFrom(value: string, inherited: number): number {
  const [, number, unit] = LENGTH.exec(value) ?? []
  const pixels = PIXELS_IN[unit] ?? (unit === '%' ? inherited / 100 : inherited)
  return Number(number) * pixels || inherited
}

function changeBy(property: string, value: string, parent: TextStyle): Partial<TextStyle> {
  const inherits = /^(?:inherit|unset)?$/.test(value)
  switch (property) {
    case 'font-family':
    case 'font': {
      const entries = inherits ? [] : parseStack(value, property, 0, value.length)?.entries
      const stack = entries?.length ? entries.map(({ name }) => name) : parent.stack
      if (property === 'font-family') return { stack }
      const weight = /(?:^|\s)(bold\w*|lighter|[1-9]\d\d)\s/.exec(value)?.[1] ?? 'normal'
      return {
        stack,
        weight: inherits ? parent.weight : weightFrom(weight, parent.weight),
        size: sizeFrom(value, parent.size),
        ...changeBy('font-style', value, parent),
      }
    }
    case 'font-weight':
      return { weight: weightFrom(value, parent.weight) }
    case 'font-size':
      return { size: sizeFrom(value, parent.size) }
    case 'font-style':
      return { italic: inherits ? parent.italic : /\b(?:italic|oblique)\b/.test(value) }
    case 'text-transform':
      return { transform: inherits ? parent.transform : value }
    case 'display':
      return { isHidden: parent.isHidden || value === 'none' }
    default:
      return {}
  }
}

export function styleFrom(settings: Setting[], parent: TextStyle): TextStyle {
  const own = new Map(settings.filter(isCustom).map(({ property, value }) => [property, value]))
  const style = { ...parent }
  if (own.size > 0) style.variable = name => own.get(name) ?? parent.variable(name)
  for (const { property, value } of settings.filter(setting => !isCustom(setting))) {
    Object.assign(style, changeBy(property, substituted(value, style), parent))
  }
  return style
}
