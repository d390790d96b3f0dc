import type { FontRequest } from '../css/font-service.ts'
import type { WebFace } from '../common/faces.ts'
import type { ExternalFont } from '../options/types.ts'
import type { Cache } from '../sources/cache.ts'
import type { Failure } from './family.ts'
import { parseWeight, plainFace } from '../css/font-face.ts'
import { parseStylesheet } from '../css/stylesheet.ts'
import { familyKey } from '../common/faces.ts'
import { findInDatabase } from '../font/database.ts'
import { Problem } from '../common/problem.ts'
import { ALL_CHARACTERS, rangesOf } from '../common/ranges.ts'
import { download } from '../sources/download.ts'

/** The faces that an entry of the `external` option stands for. */
export async function externalFaces({
  family,
  src,
  weight,
  style,
}: ExternalFont): Promise<WebFace[]> {
  const face: WebFace = {
    ...plainFace(family),
    weight: weight === undefined ? undefined : parseWeight(String(weight)),
    style: style ?? 'normal',
  }
  if (src) return [{ ...face, urls: [src], styledByFile: true }]
  const variants = (await findInDatabase(family))?.variants ?? []
  const faces = variants
    .map((variant): WebFace => ({
      ...face,
      weight: face.weight ?? [variant.weight, variant.weight],
      style: variant.italic ? 'italic' : 'normal',
    }))
    .filter(variant => !style || variant.style === style)
  return faces.length > 0 ? faces : [face]
}

/** The faces that a font service will send for one family of a request. */
export async function requestedFaces(
  url: string,
  request: FontRequest,
  { family, variants }: FontRequest['families'][0],
  remote: boolean,
  cache: Cache,
): Promise<WebFace[] | Failure> {
  if (await findInDatabase(family)) {
    return variants.map(({ weight, italic }) => ({
      ...plainFace(family),
      weight,
      style: italic ? 'italic' : 'normal',
      characters: request.text ? rangesOf(request.text) : ALL_CHARACTERS,
    }))
  }
  const absolute = new URL(url, 'https://localhost').href
  try {
    if (!remote)
      throw new Problem(
        'it is not in the database, and `remote: false` forbids downloading it',
        'Check its spelling, or serve the font yourself.',
      )
    return await download(absolute, cache, bytes => {
      const faces = parseStylesheet(bytes.toString())
        .faces.map(rule => rule.face)
        .filter(face => familyKey(face.family) === familyKey(family))
      if (faces.length === 0)
        throw new Problem('the service does not have it', 'Check its spelling.')
      // A stylesheet from the network may lead only to the network.
      return faces.map(face => ({
        ...face,
        urls: face.urls.flatMap(
          source => URL.parse(source, absolute)?.href.match(/^https?:.*/) ?? [],
        ),
      }))
    })
  } catch (error) {
    if (error instanceof Problem) return { name: url, cause: error.message, remedy: error.remedy }
    throw error
  }
}
