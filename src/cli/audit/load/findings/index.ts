// What would make a page's fonts faster.
import type { Story } from '../story.ts'
import type { LoadFinding } from '../types.ts'
import { cutsTooSmall, oldFormats, unusedGlyphs } from './files.ts'
import { gainOf } from './finding.ts'
import { missingPreloads, preloadsWithoutCrossorigin, unusedPreloads } from './preloads.ts'
import { blockingStylesheets, importChains } from './stylesheets.ts'
import { fakedStyles, invisibleText } from './text.ts'
import { loadedTwice } from './twice.ts'

/** The largest gain comes first. */
export async function findingsOf(story: Story): Promise<LoadFinding[]> {
  const findings = [
    ...blockingStylesheets(story),
    ...importChains(story),
    ...invisibleText(story),
    ...(await missingPreloads(story)),
    ...unusedPreloads(story),
    ...preloadsWithoutCrossorigin(story),
    ...loadedTwice(story),
    ...(await oldFormats(story)),
    ...(await unusedGlyphs(story, 'icons')),
    ...(await unusedGlyphs(story, 'text')),
    ...cutsTooSmall(story),
    ...fakedStyles(story),
  ]
  return findings.sort((a, b) => gainOf(b) - gainOf(a))
}
