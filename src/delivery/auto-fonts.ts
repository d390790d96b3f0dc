import type { AutoFonts, FontDeclaration } from '../options/font-types.ts'
import { basename, resolve } from 'node:path'
import { openFont } from '../font/font-file.ts'
import { Problem } from '../common/problem.ts'
import { FONT_FILE } from '../common/file-kinds.ts'
import { listFiles, readFontFile } from '../sources/files.ts'
import { findFontsource } from './fontsource.ts'
import { squeeze } from './local-fonts.ts'

const USUAL_FOLDERS = [
  'fonts',
  'src/fonts',
  'assets/fonts',
  'src/assets/fonts',
  'app/assets/fonts',
  'public/fonts',
  'static/fonts',
]
const STYLE_WORDS =
  /(?:thin|hairline|extra|ultra|semi|demi|light|regular|normal|book|medium|bold|black|heavy|italic|oblique|variable|vf|wght|latin|\d00)*$/

function belongsTo(family: string, file: string): boolean {
  if (squeeze(basename(file).replace(FONT_FILE, '')).replace(STYLE_WORDS, '') === squeeze(family))
    return true
  try {
    return squeeze(openFont(readFontFile(file)).names.family ?? '') === squeeze(family)
  } catch (error) {
    // Nothing says that this is a file that the site wants.
    if (error instanceof Problem) return false
    throw error
  }
}

/** The declarations to try for a family that nothing declares, in order. */
export function candidatesFor(
  family: string,
  { folders = USUAL_FOLDERS, providers = [] }: AutoFonts,
  root: string,
): FontDeclaration[] {
  const src = folders
    .flatMap(folder => listFiles(resolve(root, folder)))
    .filter(file => FONT_FILE.test(file) && belongsTo(family, file))
  if (src.length > 0) return [{ family, src }]
  if (findFontsource({ family }, root)) return [{ family }]
  return providers.map(provider =>
    typeof provider === 'object' ? { family, ...provider } : { family, provider },
  )
}
