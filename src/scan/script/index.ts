// What one script says about fonts. docs/scripts.md gives the rules.
import type { ScriptScan } from './types.ts'

export async function scanScript(code: string, file: string): Promise<ScriptScan> {
  // The parser is large, and many builds never need it.
  return (await import('./scan.ts')).scanCode(code, file)
}
