// Where `autoFonts` looks for a family that nothing declares.
import type { FontDeclaration } from '../options/font-types.ts'
import type { Context } from '../families/context.ts'
import { basename, resolve } from 'node:path'
import { FONT_FILE } from '../common/file-kinds.ts'
import { Problem } from '../common/problem.ts'
import { openFont } from '../metrics/font-file.ts'
import { listFiles, readFontFile } from '../io/files.ts'
import { findFontsource } from './fontsource.ts'
import { bareName } from './local-fonts.ts'

const USUAL_FOLDERS = ['.', 'src', 'assets', 'src/assets', 'app/assets', 'public', 'static'].map(
  folder => `${folder}/fonts`,
)
const STYLE_WORDS = [
  'thin|hairline|extra|ultra|semi|demi|light|regular|normal|book|medium|bold|black|heavy',
  'italic|oblique|variable|vf|wght|latin|\\d00',
].join('|')
const STYLE_SUFFIX = new RegExp(`(?:${STYLE_WORDS})*$`)

async function belongsTo(family: string, file: string): Promise<boolean> {
  const stem = bareName(basename(file).replace(FONT_FILE, '')).replace(STYLE_SUFFIX, '')
  if (stem === bareName(family)) return true
  try {
    const { names } = await openFont(readFontFile(file))
    return bareName(names.family ?? '') === bareName(family)
  } catch (error) {
    // Nothing says that this is a file that the site wants.
    if (error instanceof Problem) return false
    throw error
  }
}

/** The declarations to try, in order. */
export async function candidatesFor(family: string, context: Context): Promise<FontDeclaration[]> {
  const { autoFonts } = context.options
  const { root } = context.project
  const { folders = USUAL_FOLDERS, providers = [] } = typeof autoFonts === 'object' ? autoFonts : {}
  const files = folders
    .flatMap(folder => listFiles(resolve(root, folder)))
    .filter(file => FONT_FILE.test(file))
  const belonging = await Promise.all(files.map(file => belongsTo(family, file)))
  const src = files.filter((_, index) => belonging[index])
  if (src.length > 0) return [{ family, src }]
  if (findFontsource({ family }, root)) return [{ family }]
  return providers.map(provider =>
    typeof provider === 'object' ? { family, ...provider } : { family, provider },
  )
}
