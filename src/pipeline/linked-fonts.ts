// Works out which fonts a stylesheet on another host declares.
import type { WebFace } from '../common/faces.ts'
import type { FontRequest } from '../css/font-service.ts'
import type { Context } from './context.ts'
import type { Failure } from './family-result.ts'
import { familyKey } from '../common/faces.ts'
import { Problem } from '../common/problem.ts'
import { ALL_CHARACTERS, rangesOf } from '../common/ranges.ts'
import { plainFace } from '../css/font-face.ts'
import { parseFontServiceUrl } from '../css/font-service.ts'
import { parseStylesheet } from '../css/stylesheet.ts'
import { findInDatabase } from '../font/database.ts'
import { download } from '../sources/download.ts'
import { withScheme } from '../sources/locate.ts'
import { failureOf } from './family-result.ts'

export interface LinkedFamily {
  family: string
  faces: () => Promise<WebFace[] | Failure>
}

type RequestedFamily = FontRequest['families'][0]

function facesAskedFor({ family, variants }: RequestedFamily, text?: string): WebFace[] {
  return variants.map(({ weight, italic }) => ({
    ...plainFace(family),
    weight,
    style: italic ? 'italic' : 'normal',
    characters: text ? rangesOf(text) : ALL_CHARACTERS,
  }))
}

function facesServed(css: string, url: string, family: string): WebFace[] {
  const all = parseStylesheet(css).faces.map(rule => rule.face)
  const faces = all.filter(face => familyKey(face.family) === familyKey(family))
  if (faces.length === 0) throw new Problem('the service does not have it', 'Check its spelling.')
  // A stylesheet from the network may lead only to the network.
  const onNetwork = (source: string): string[] =>
    URL.parse(source, url)?.href.match(/^https?:.*/) ?? []
  return faces.map(face => ({ ...face, urls: face.urls.flatMap(onNetwork) }))
}

async function downloadFaces(url: string, family: string, context: Context): Promise<WebFace[]> {
  if (context.options.remote === false) {
    throw new Problem(
      'it is not in the database, and `remote: false` forbids downloading it',
      'Check its spelling, or serve the font yourself.',
    )
  }
  return download(url, context.cache, bytes => facesServed(bytes.toString(), url, family))
}

/** Gives nothing for a stylesheet that cannot be read. */
export async function readLinkedFamilies(
  written: string,
  context: Context,
): Promise<LinkedFamily[] | undefined> {
  const url = withScheme(written.trim())
  const request = parseFontServiceUrl(url)
  return request?.families.map(requested => ({
    family: requested.family,
    async faces() {
      if (await findInDatabase(requested.family)) return facesAskedFor(requested, request.text)
      return downloadFaces(url, requested.family, context).catch((error: unknown) => {
        if (error instanceof Problem) return failureOf(url, error)
        throw error
      })
    },
  }))
}
