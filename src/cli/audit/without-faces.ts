// Takes our faces out of a page that has loaded. DevTools does it, since that reaches stylesheets
// from other sites too, and breaks no hash.
import type { CDPSession } from 'playwright-core'
import { familyKey } from '../../common/faces.ts'
import { applyEdits } from '../../common/edits.ts'
import { parseStylesheet } from '../../scan/css/stylesheet.ts'

export function isOverrideName(family: string, suffix: string): boolean {
  return familyKey(family).endsWith(familyKey(suffix))
}

async function removeFrom(
  devtools: CDPSession,
  styleSheetId: string,
  suffix: string,
): Promise<void> {
  const { text } = await devtools.send('CSS.getStyleSheetText', { styleSheetId })
  if (!text.toLowerCase().includes(suffix.toLowerCase())) return
  const ours = parseStylesheet(text).faces.filter(({ face }) => isOverrideName(face.family, suffix))
  if (ours.length === 0) return
  const removals = ours.map(({ start, end }) => ({ at: start, end, text: '' }))
  const rest = applyEdits(text, removals)
  await devtools.send('CSS.setStyleSheetText', { styleSheetId, text: rest })
}

export async function removeOverrideFaces(devtools: CDPSession, suffix: string): Promise<void> {
  const sheets = new Set<string>()
  devtools.on('CSS.styleSheetAdded', ({ header }) => sheets.add(header.styleSheetId))
  devtools.on('CSS.styleSheetRemoved', ({ styleSheetId }) => sheets.delete(styleSheetId))
  await devtools.send('DOM.enable')
  await devtools.send('CSS.enable')
  // A stylesheet that is set anew brings its imports again, and those join the set.
  for (const id of sheets) await removeFrom(devtools, id, suffix).catch(() => {})
}
