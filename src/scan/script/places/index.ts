// The places in a script whose value can be nothing but CSS, or markup that holds CSS. The DOM's
// own properties are not among them: their object may be data, and whoever has it can read it back.
import type { Script } from '../syntax/script.ts'
import type { Node } from '../syntax/tree.ts'
import type { Path, Role } from './role.ts'
import { importsAny } from '../syntax/script.ts'
import { isCompiledComponent, roleInComponent } from './components.ts'
import { roleInElement } from './elements.ts'
import { roleInLibrary } from './libraries.ts'
import { alongPath } from './role.ts'
import { roleInTheme } from './themes.ts'

// These have styles that look like CSS, but draw on a phone, a canvas, a PDF or in an email.
const OTHER_RENDERERS = [
  /^(?:@?react-native|@?expo\b|nativewind|@?tamagui|@nativescript\/)/,
  /^(?:styled-components|@emotion)\/(?:native|primitives)/,
  /^(?:@react-pdf\/|react-pdf-|@?react-email|@?jsx-email|@?vue-email|ink$)/,
  /^(?:satori|@vercel\/og|next\/og|@?pixi|react-pixi|phaser|zrender)/,
]

// A probe sets some text in a font and measures it, to learn whether that font has come.
const INSPECTS_TEXT =
  /\b(?:(?:offset|client|scroll)Width|get\w*ClientRects?|getComputedStyle)\b|\.style\??\.font(?:Family)?\b/

function isLeftAlone(script: Script): boolean {
  if (OTHER_RENDERERS.some(pattern => importsAny(script, pattern))) return true
  // A server's build of a component drops such code, and must be edited as the browser's is.
  return !isCompiledComponent(script) && INSPECTS_TEXT.test(script.code)
}

export function placeFinder(script: Script): (node: Node, path: Path) => Role | undefined {
  if (isLeftAlone(script)) return () => undefined
  const places = [roleInComponent, roleInElement, roleInLibrary, roleInTheme]

  return (node, path) => {
    for (const roleIn of places) {
      const role = roleIn(script, node, path)
      if (role) return alongPath(role, path)
    }
    return undefined
  }
}
