import { nearestWords } from '../common/nearest.ts'

export interface Rule {
  /** Completes "must be …". */
  expected: string
  /** Whether the value is of this rule's kind at all. */
  accepts: (value: unknown) => boolean
  /** Looks inside a value that was accepted. */
  inspect?: (value: never, path: string) => void
}

export function refuse(message: string): never {
  throw new TypeError(`[steadyfont] ${message}`)
}

function show(value: unknown): string {
  if (typeof value === 'function') return 'a function'
  if (Array.isArray(value)) return 'a list'
  return typeof value === 'string' ? `'${value}'` : isObject(value) ? 'an object' : String(value)
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function check(rule: Rule, value: unknown, path: string): void {
  if (!rule.accepts(value)) {
    refuse(`${path ? `\`${path}\`` : 'The options'} must be ${rule.expected}, not ${show(value)}.`)
  }
  rule.inspect?.(value as never, path)
}

export const boolean: Rule = {
  expected: 'true or false',
  accepts: value => typeof value === 'boolean',
}
export const callback: Rule = {
  expected: 'a function',
  accepts: value => typeof value === 'function',
}
export const anything: Rule = { expected: 'anything', accepts: () => true }

export function text(expected: string, isValid: (value: string) => unknown = () => true): Rule {
  return {
    expected,
    accepts: value => typeof value === 'string' && value.trim() !== '' && Boolean(isValid(value)),
  }
}

export function oneOf(...words: string[]): Rule {
  const list = words.map(word => `'${word}'`).join(', ')
  return text(list.replace(/, (?=[^,]*$)/, ' or '), value => words.includes(value))
}

export function listOf(item: Rule, expected: string = `a list, each item ${item.expected}`): Rule {
  return {
    expected,
    accepts: Array.isArray,
    inspect: (items: unknown[], path) =>
      items.forEach((value, index) => check(item, value, `${path}[${index}]`)),
  }
}

export function mapOf(item: Rule, expected: string): Rule {
  return {
    expected,
    accepts: isObject,
    inspect: (map: object, path) =>
      Object.entries(map).forEach(([key, value]) => check(item, value, `${path}['${key}']`)),
  }
}

export function either(...rules: Rule[]): Rule {
  const ruleFor = (value: unknown): Rule | undefined => rules.find(rule => rule.accepts(value))
  return {
    expected: rules.map(rule => rule.expected).join(', or '),
    accepts: value => ruleFor(value) !== undefined,
    inspect: (value, path) => check(ruleFor(value)!, value, path),
  }
}

export function shape(
  fields: Record<string, Rule>,
  expected: string,
  required: string[] = [],
): Rule {
  return {
    expected,
    accepts: isObject,
    inspect(object: Record<string, unknown>, path) {
      const known = Object.keys(fields)
      const pathTo = (key: string): string => (path ? `${path}.${key}` : key)
      for (const key of new Set([...Object.keys(object), ...required])) {
        if (!known.includes(key)) {
          const [nearest] = nearestWords(key, known)
          refuse(
            `There is no option \`${pathTo(key)}\`. ` +
              (nearest ? `Did you mean \`${nearest}\`?` : `The options are: ${known.join(', ')}.`),
          )
        }
        if (object[key] !== undefined || required.includes(key)) {
          check(fields[key], object[key], pathTo(key))
        }
      }
    },
  }
}
