// A face in a script often takes its URL from an import, as in `url(${regular})`.
import { once } from '../../common/collections.ts'
import { FONT_FILE } from '../../common/file-kinds.ts'

// Only the bundler knows what an alias means, so a path must be relative.
const RELATIVE_PATH = /(?<=["'])\.\.?\/[^"'?\n]+/g
const DEFAULT_IMPORT = /\bimport\s+([\w$]+)\s+from\s*["'](\.\.?\/[^"'?\n]+)/g
const NAME = /(?<![\w$.])[\w$]+/g

/** So that it can stand in `url()`, with or without quotes. */
function asUrl(path: string): string {
  return encodeURI(path).replaceAll('(', '%28').replaceAll(')', '%29')
}

function fontImportsOf(code: string): Map<string, string> {
  const imports = [...code.matchAll(DEFAULT_IMPORT)].filter(([, , path]) => FONT_FILE.test(path))
  return new Map(imports.map(([, name, path]) => [name, path]))
}

/** Gives a function from an expression's source to the one font file that it stands for. */
export function fontFileFinder(code: string): (expression: string) => string | undefined {
  const imported = once(() => fontImportsOf(code))
  return expression => {
    const written = expression.match(RELATIVE_PATH)?.filter(path => FONT_FILE.test(path)) ?? []
    const named = expression.match(NAME)?.flatMap(name => imported().get(name) ?? []) ?? []
    const paths = written.length > 0 ? written : named
    return paths.length === 1 ? asUrl(paths[0]) : undefined
  }
}
