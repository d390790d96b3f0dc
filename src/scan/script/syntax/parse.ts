import type { Options, Program } from 'acorn'
import { tsPlugin } from '@sveltejs/acorn-typescript'
import { Parser } from 'acorn'

type Dialect = 'module' | 'sloppy' | 'ts' | 'tsx'

const LENIENT: Options = {
  ecmaVersion: 'latest',
  allowAwaitOutsideFunction: true,
  allowImportExportEverywhere: true,
  allowReturnOutsideFunction: true,
  checkPrivateFields: false,
}

/** A name does not settle it: `.js` may hold JSX, and a compiled component may hold types. */
function dialectsOf(file: string): Dialect[] {
  if (/\.[cm]?ts(?:$|\?)/.test(file)) return ['ts', 'tsx']
  if (/\.[jt]sx(?:$|\?)/.test(file)) return ['tsx', 'module']
  return ['module', 'tsx', 'ts', 'sloppy']
}

function parseAs(dialect: Dialect, code: string): Program {
  if (dialect === 'sloppy') return Parser.parse(code, { ...LENIENT, sourceType: 'script' })
  if (dialect === 'module') return Parser.parse(code, { ...LENIENT, sourceType: 'module' })
  const parser = Parser.extend(tsPlugin({ jsx: dialect === 'tsx' }))
  return parser.parse(code, { ...LENIENT, sourceType: 'module', locations: true })
}

/** Throws if the code parses in no dialect. */
export function parseScript(code: string, file: string): Program {
  const errors: unknown[] = []
  for (const dialect of dialectsOf(file)) {
    try {
      return parseAs(dialect, code)
    } catch (error) {
      errors.push(error)
    }
  }
  throw errors[0]
}
