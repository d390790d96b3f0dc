import type { TextFont } from '../common/faces.ts'

// The weight is never left out, since a family's name can end in a number too.
const FACE_NAME = /^\s*(["']?)(.+?)\1\s+([1-9]\d{2}|1000)(?:\s+(normal|italic))?\s*$/i

/** Reads such as `Open Sans 700 italic`. */
export function parseFaceName(name: string): (TextFont & { family: string }) | undefined {
  const [, , family, weight, style] = FACE_NAME.exec(name) ?? []
  return family ? { family, weight: Number(weight), italic: /italic/i.test(style) } : undefined
}
