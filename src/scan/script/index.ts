// What one script says about fonts. docs/scripts.md gives the rules.
import type { ScriptScan } from './types.ts'

export async function scanScript(code: string, file: string): Promise<ScriptScan> {
  // The parser is large, and many builds never need it.
  const { scanParsed, scanUnparsed } = await import('./scan.ts')
  try {
    return scanParsed(code, file)
  } catch {
    // Whether code is sound is for the bundler to say: it may know syntax that our parser does not.
    return scanUnparsed(code)
  }
}
