// A case is a script with ^ wherever an override belongs.
import { applyEdits } from '../../../../src/common/edits.ts'
import { scriptEdits } from '../../../../src/scan/script/edits.ts'
import { mayConcernScript } from '../../../../src/scan/script/filter.ts'
import { scanCode } from '../../../../src/scan/script/scan.ts'
import { parseScript } from '../../../../src/scan/script/syntax/parse.ts'

export const overrideAll = ({ family }) => `${family} override`

export async function edit(code, overrideFor = overrideAll, file = 'a.tsx') {
  return applyEdits(code, scriptEdits(scanCode(code, file), overrideFor))
}

/** Takes the marks out, and puts them where the scanner would edit. */
export async function remark(marked, file = 'a.tsx') {
  const code = marked.replaceAll('^', '')
  // A case that does not parse would pass for one with nothing to edit.
  parseScript(code, file)
  const edits = mayConcernScript(code) ? scriptEdits(scanCode(code, file), overrideAll) : []
  const marks = edits.map(({ at }) => ({ at, text: '^' }))
  return applyEdits(code, marks)
}
