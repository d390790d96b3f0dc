// A case is a script with ^ wherever an override belongs.
import { applyInsertions } from '../../../../src/common/insertions.ts'
import { scriptEdits } from '../../../../src/scan/script/edits.ts'
import { mayConcernScript } from '../../../../src/scan/script/filter.ts'
import { scanScript } from '../../../../src/scan/script/index.ts'
import { parseScript } from '../../../../src/scan/script/syntax/parse.ts'

export const overrideAll = ({ family }) => `${family} override`

export async function edit(code, overrideFor = overrideAll, file = 'a.tsx') {
  return applyInsertions(code, scriptEdits(await scanScript(code, file), overrideFor))
}

/** Takes the marks out, and puts them where the scanner would edit. */
export async function remark(marked, file = 'a.tsx') {
  const code = marked.replaceAll('^', '')
  // A case that does not parse would pass for one with nothing to edit.
  parseScript(code, file)
  const edits = mayConcernScript(code) ? scriptEdits(await scanScript(code, file), overrideAll) : []
  const marks = edits.map(({ at }) => ({ at, text: '^' }))
  return applyInsertions(code, marks)
}
