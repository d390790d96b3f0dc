import type { WebFace } from '../common/faces.ts'
import type { ExternalFont } from '../options/types.ts'
import { parseWeight, plainFace } from '../scan/css/font-face.ts'
import { findInDatabase } from '../metrics/database.ts'

/** The faces that an entry of the `external` option stands for. */
export async function externalFaces(entry: ExternalFont): Promise<WebFace[]> {
  const { family, src, style } = entry
  const weight = entry.weight === undefined ? undefined : parseWeight(String(entry.weight))
  const face: WebFace = { ...plainFace(family), weight, style: style ?? 'normal' }
  if (src) return [{ ...face, urls: [src], styledByFile: true }]

  const variants = (await findInDatabase(family))?.variants ?? []
  const known = variants.map((variant): WebFace => ({
    ...face,
    weight: weight ?? [variant.weight, variant.weight],
    style: variant.italic ? 'italic' : 'normal',
  }))
  const wanted = known.filter(variant => !style || variant.style === style)
  return wanted.length > 0 ? wanted : [face]
}
