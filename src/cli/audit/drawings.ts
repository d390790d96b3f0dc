// Asks the browser which font is drawing each kind of text.
import type { CDPSession } from 'playwright-core'
import type { Drawing } from './diagnose.ts'
import type { TextElement } from './in-page.ts'
import { groupBy, minBy } from '../../common/collections.ts'

async function drawingOf(devtools: CDPSession, index: number): Promise<Drawing | undefined> {
  const element = await devtools.send('Runtime.evaluate', {
    expression: `steadyfontProbe.elements[${index}]`,
  })
  const { nodeId } = await devtools.send('DOM.requestNode', { objectId: element.result.objectId! })
  const { fonts } = await devtools.send('CSS.getPlatformFontsForNode', { nodeId })
  const font = minBy(fonts, ({ glyphCount }) => -glyphCount)
  const { result } = await devtools.send('Runtime.evaluate', {
    expression: `steadyfontProbe.entriesDrawing(${index})`,
    returnByValue: true,
  })
  if (!font) return undefined
  return { familyName: font.familyName, isCopy: font.isCustomFont, entries: result.value }
}

/** Asks about one element for each face in use: the one with the most text. */
export async function drawingsOf(
  devtools: CDPSession,
  elements: TextElement[],
): Promise<Map<string, Drawing | undefined>> {
  await devtools.send('DOM.enable')
  await devtools.send('CSS.enable')
  await devtools.send('DOM.getDocument')
  const drawings = new Map<string, Drawing | undefined>()
  for (const [face, users] of groupBy(elements.keys(), index => elements[index].face)) {
    const longest = minBy(users, index => -elements[index].text.length)!
    drawings.set(face, await drawingOf(devtools, longest))
  }
  return drawings
}
