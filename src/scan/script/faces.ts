// The faces that a script declares: in CSS text, in a style object, or with `new FontFace()`.
import type { Script } from './syntax/script.ts'
import type { Text } from './syntax/texts.ts'
import type { Node } from './syntax/tree.ts'
import { familyNameOf, quote, readTokens } from '../css/tokens.ts'
import { filledValue } from './fill.ts'
import { splitStatements } from './statements.ts'
import { originOf } from './syntax/script.ts'
import { positionOf, UNKNOWN } from './syntax/texts.ts'
import { keyOf, propertyOf, unwrap } from './syntax/tree.ts'

export interface FaceInScript {
  /** Nothing, if it is put together at run time. */
  family: string | undefined
  rule: string
  at: number
  familyNode?: Node
}

type Descriptors = Map<string, string>

const FONT_FACE = /@font-face(?:\s|var\(--unknown\))*\{([^{}]*)\}/gi
const DESCRIPTOR = /^([\w-]+)\s*:([^]*)/
// A URL that is worked out at run time becomes one that leads nowhere.
const RUN_TIME_SOURCE = 'url("script:")'
const HAS_SOURCE = /(?:url|local)\(/i
const DESCRIPTOR_KEY =
  /^(?:font-)?(weight|style|stretch|display)$|^(?:unicode-range|size-adjust|[\w-]+-override)$/

function faceOf(descriptors: Descriptors, at: number): FaceInScript {
  const written = descriptors.get('font-family') ?? UNKNOWN
  const family = written.includes(UNKNOWN) ? undefined : familyNameOf(readTokens(written))
  const known = new Map([...descriptors].filter(([, value]) => !value.includes(UNKNOWN)))
  if (!HAS_SOURCE.test(known.get('src') ?? '')) known.set('src', RUN_TIME_SOURCE)
  const body = [...known].map(([name, value]) => `${name}:${value}`).join(';')
  return { family, rule: `@font-face{${body}}`, at }
}

export function facesInCss(text: Text): FaceInScript[] {
  return [...text.value.matchAll(FONT_FACE)].flatMap(({ 1: body, index }) => {
    const descriptors: Descriptors = new Map()
    for (const { head, end } of splitStatements(body)) {
      const [, name, value] = DESCRIPTOR.exec(body.slice(head, end)) ?? []
      if (name) descriptors.set(name.toLowerCase(), value.trim())
    }
    const face = faceOf(descriptors, positionOf(text, index))
    // With no hole to explain it, a rule without a family is only broken.
    return face.family !== undefined || body.includes(UNKNOWN) ? [face] : []
  })
}

/** `fontWeight` in a style object and `weight` in FontFace's options are both `font-weight`. */
function descriptorsIn(script: Script, object: Node | undefined): Descriptors {
  const descriptors: Descriptors = new Map()
  for (const property of object?.type === 'ObjectExpression' ? object.properties : []) {
    const key = keyOf(property)?.replace(/[A-Z]/g, letter => `-${letter.toLowerCase()}`)
    const [name, short] = DESCRIPTOR_KEY.exec(key ?? '') ?? []
    if (!name || property.type !== 'Property') continue
    const value = filledValue(script, property.value)
    if (!/[;{}]/.test(value)) descriptors.set(short ? `font-${short}` : name, value)
  }
  return descriptors
}

function faceFromParts(script: Script, family: Node, source?: Node, options?: Node): FaceInScript {
  const name = filledValue(script, family).replace(/^(["'])(.*)\1$/, '$2')
  const descriptors: Descriptors = new Map([
    ['font-family', quote(name)],
    ['src', source ? filledValue(script, source).replace(/[{};]\s*$/, '') : UNKNOWN],
    ...descriptorsIn(script, options),
  ])
  return { ...faceOf(descriptors, family.start), familyNode: family }
}

function isUnderFaceKey(script: Script, node: Node): boolean {
  const parent = script.parentOf(node)!
  if (parent.type === 'ArrayExpression') return isUnderFaceKey(script, parent)
  return keyOf(parent)?.toLowerCase() === '@font-face'
}

function faceInObject(script: Script, object: Node): FaceInScript[] {
  const family = propertyOf(object, 'fontFamily') ?? propertyOf(object, 'font-family')
  if (!family) return []
  const source = propertyOf(object, 'src')
  const value = source ? filledValue(script, source) : ''
  const isSure = isUnderFaceKey(script, object) || HAS_SOURCE.test(value)
  if (!isSure && value !== UNKNOWN) return []
  const face = faceFromParts(script, family, source, object)
  // `{ fontFamily, src }` could as well be the props of an avatar.
  return isSure || face.family !== undefined ? [face] : []
}

export function declaredFaces(script: Script): FaceInScript[] {
  return script.nodes.flatMap(node => {
    if (node.type === 'ObjectExpression') return faceInObject(script, node)
    if (node.type !== 'NewExpression' || node.arguments.length === 0) return []
    if (originOf(script, node.callee)?.name !== 'FontFace') return []
    const [family, source, options] = node.arguments.map(unwrap)
    return [faceFromParts(script, family, source, options)]
  })
}
