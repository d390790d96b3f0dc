// The places in a script whose value can be nothing but CSS, or markup that holds CSS. The DOM's
// own properties are not among them: their object may be data, and whoever has it can read it back.
import type { Script } from '../syntax/script.ts'
import type { Node } from '../syntax/tree.ts'
import type { Path, Role } from './role.ts'
import { importsAny } from '../syntax/script.ts'
import { roleInComponent } from './components.ts'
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

export function placeFinder(script: Script): (node: Node, path: Path) => Role | undefined {
  if (OTHER_RENDERERS.some(pattern => importsAny(script, pattern))) return () => undefined
  const places = [roleInComponent, roleInElement, roleInLibrary, roleInTheme]

  return (node, path) => {
    for (const roleIn of places) {
      const role = roleIn(script, node, path)
      if (role) return alongPath(role, path)
    }
    return undefined
  }
}
