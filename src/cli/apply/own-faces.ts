// Tells the faces that `apply` wrote between its marks from those that an author has put there.
import { digest } from '../../io/cache.ts'

const STRING = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`
const FACE = String.raw`\s*@font-face\s*\{[^{}"']*(?:(?:${STRING})[^{}"']*)*\}`
const FACE_OR_COMMENT = new RegExp(String.raw`(?<!\s)${FACE}|/\*[^]*?\*/`, 'g')
const LIST = /\/\*\s*steadyfont:faces\s([\w\s]*)\*\//g
// Marks of version 2 have no list. These are the forms that its faces had, once squeezed.
const UNLISTED_FACE = new RegExp(
  String.raw`^@font-face\{font-family:[^;]*override;src:(?:url\([^()]*steadyfont-apply-|` +
    String.raw`url\(data:.*;unicode-range:|local\(.*;font-weight:.*;unicode-range:[^;]*;` +
    String.raw`size-adjust:[^;]*;descent-override:[^;]*;ascent-override:[^;]*;line-gap-override:)`,
)

/** Without what a formatter may change. */
function squeezed(css: string): string {
  const bare = css.toLowerCase().replace(/[\s"'\\]/g, '')
  return bare.replaceAll(';}', '}')
}

export function checksumOf(css: string): string {
  return digest(squeezed(css)).slice(0, 5)
}

const isFace = (text: string): boolean => !text.startsWith('/*')

/** A comment with the checksum of each face, so that no later version need know their form. */
export function listOfFaces(rules: string): string {
  const faces = (rules.match(FACE_OR_COMMENT) ?? []).filter(isFace)
  return faces.length > 0 ? `/* steadyfont:faces ${faces.map(checksumOf).join(' ')} */` : ''
}

/** A face that has been changed or copied is the author's. */
export function withoutOwnFaces(rules: string): string {
  const listed = [...rules.matchAll(LIST)].flatMap(([, list]) => list.trim().split(/\s+/))
  const hasList = listed.length > 0
  function isOwn(face: string): boolean {
    if (!hasList) return UNLISTED_FACE.test(squeezed(face))
    const index = listed.indexOf(checksumOf(face))
    return index >= 0 && listed.splice(index, 1).length > 0
  }
  return rules
    .replace(FACE_OR_COMMENT, text => (isFace(text) && isOwn(text) ? '' : text))
    .replace(LIST, '')
}
