// Joins the page's faces to their rules and files, and works out which text each one draws.
import type { WebFace } from '../../../common/faces.ts'
import type { OpenedFont } from './font-file.ts'
import type { SeenFace, SeenText } from './in-page.ts'
import type { Request, Sheet } from './requests.ts'
import type { Recording } from './visit.ts'
import { groupBy } from '../../../common/collections.ts'
import { faceFor } from '../../../common/face-matching.ts'
import { familyKey, isSlanted, styleKey, weightOf } from '../../../common/faces.ts'
import { includes } from '../../../common/ranges.ts'
import { isGeneric } from '../../../scan/css/family-names.ts'
import { parseFontFace } from '../../../scan/css/font-face.ts'
import { familyNameOf, quote, readTokens, splitAtCommas } from '../../../scan/css/tokens.ts'
import { absolute, readCss } from './requests.ts'

export interface FontRequest extends Request {
  font?: OpenedFont
}

/** What one face draws of the text that asks for one font. */
export interface Use {
  text: SeenText
  characters: string
  isOnFirstScreen: boolean
}

/** A face that the browser has asked for. */
export interface LiveFace extends WebFace, Pick<SeenFace, 'display' | 'awaited'> {
  /** There is none for an inline or an installed font. */
  request?: FontRequest
  /** There is none for a rule in the page, or a face from a script. */
  sheet?: Sheet
  uses: Use[]
}

const keyOf = (face: WebFace): string =>
  [familyKey(face.family), weightOf(face), isSlanted(face), face.characters].join(' ')

function liveFaces(recording: Recording, sheets: Sheet[], fonts: FontRequest[]): LiveFace[] {
  const rules = groupBy<WebFace & { sheet?: Sheet }, string>(
    [
      ...readCss(recording.ownRules, recording.url).faces,
      ...sheets.flatMap(sheet => sheet.faces.map(face => ({ ...face, sheet }))),
    ],
    keyOf,
  )
  // A preload that the browser could not use is followed by the request that it did.
  const requestFor = ({ urls }: WebFace): FontRequest | undefined =>
    fonts.findLast(({ transfer }) => urls.includes(transfer.url))

  return recording.faces.flatMap(({ family, descriptors, status, display, awaited }) => {
    // An optional font that came too late counts as failed, though the page did ask for it.
    const isAsked = status === 'loaded' || (status === 'error' && /optional|fallback/.test(display))
    const face = isAsked && parseFontFace([['font-family', quote(family)], ...descriptors])
    if (!face) return []
    const fromScript = { ...face, urls: face.urls.map(url => absolute(url, recording.url)) }
    const sources = face.urls.length > 0 ? [fromScript] : (rules.get(keyOf(face)) ?? [])
    const fetched = sources.filter(requestFor)
    // Twin rules with a file each cannot be told apart, so both count.
    const chosen = fetched.length > 0 ? fetched : [face]
    return chosen.map(rule => ({ ...rule, display, awaited, request: requestFor(rule), uses: [] }))
  })
}

/** In the order in which a browser tries them. */
function candidatesFor(text: SeenText, families: Map<string, LiveFace[]>): LiveFace[] {
  const stack = splitAtCommas(readTokens(text.stack)).flatMap(tokens => familyNameOf(tokens) ?? [])
  const genericAt = stack.findIndex(isGeneric)
  return stack.slice(0, genericAt < 0 ? undefined : genericAt).flatMap(name => {
    const family = families.get(familyKey(name)) ?? []
    const nearest = faceFor(text, family)
    const sameStyle = (face: WebFace): string => styleKey({ ...face, weight: weightOf(face) })
    return family.filter(face => sameStyle(face) === sameStyle(nearest!)).reverse()
  })
}

export function isOnFirstScreen({ uses }: LiveFace): boolean {
  return uses.some(use => use.isOnFirstScreen)
}

function canDraw(face: LiveFace, character: string): boolean {
  const code = character.codePointAt(0)!
  const inFile = face.request?.font?.file.characters
  return includes(face.characters, code) && (!inFile || includes(inFile, code))
}

export function facesInUse(
  recording: Recording,
  sheets: Sheet[],
  fonts: FontRequest[],
): LiveFace[] {
  const faces = liveFaces(recording, sheets, fonts)
  const families = groupBy(faces, ({ family }) => familyKey(family))
  for (const text of recording.texts) {
    const candidates = candidatesFor(text, families)
    const characters = new Set(text.pieces.join('').replace(/\s/g, ''))
    const drawn = groupBy(characters, each => candidates.find(face => canDraw(face, each)))
    for (const [face, own] of drawn) {
      const isOnFirstScreen = own.some(each => text.firstScreen.includes(each))
      face?.uses.push({ text, characters: own.join(''), isOnFirstScreen })
    }
  }
  return faces
}
