import type { FontFaceData, Provider, RemoteFontSource, Unifont } from 'unifont'
import type { FontDeclaration } from '../options/font-types.ts'
import type { DeliveryContext, FaceDescription, SourceFace } from './source-face.ts'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { groupBy, remember } from '../common/collections.ts'
import { parseFontFace } from '../css/font-face.ts'
import { openFont } from '../font/font-file.ts'
import { Problem } from '../common/problem.ts'
import { ALL_CHARACTERS } from '../common/ranges.ts'
import { keyFor } from '../sources/cache.ts'
import { download, fetchBytes, HttpProblem } from '../sources/download.ts'
import { readFontFile } from '../sources/files.ts'
import { usualWeights } from './availability.ts'
import { subsetInFileName } from './fontsource.ts'
import { checkedMetadata, notOffered, providerName, withProvider } from './provider-session.ts'
import { selectFaces } from './source-face.ts'
import { isWanted, NAMED_SUBSETS } from './subsets.ts'

type RemoteFace = FaceDescription & { urls: string[]; init?: RequestInit }

const ATTEMPTS = 3
const FIRST_PAUSE_MS = 200
const DOWNLOADS_AT_ONCE = 8

function readFaceData(data: FontFaceData, formats: string[]): RemoteFace {
  // Read as CSS, so that nothing but valid descriptors goes on into ours.
  const { weight, style, stretch, characters } = parseFontFace([
    ['font-family', 'x'],
    ['font-weight', [data.weight].flat().join(' ')],
    ['font-style', data.style ?? ''],
    ['font-stretch', data.stretch ?? ''],
    ['unicode-range', data.unicodeRange?.join() ?? ''],
  ])!
  const sources = data.src.filter(
    (source): source is RemoteFontSource =>
      'url' in source && !/^(?:eot|embedded|svg)/.test(source.format ?? ''),
  )
  const wanted = sources.filter(source =>
    formats.some(format => source.format?.replace('-variations', '') === format),
  )
  const urls = (wanted.length > 0 ? wanted : sources.slice(0, 1)).map(({ url }) =>
    url.startsWith('//') ? `https:${url}` : url,
  )
  const subset =
    data.meta?.subset?.match(/^[a-z].*/)?.[0] ??
    subsetInFileName(urls[0] ?? '', Object.keys(NAMED_SUBSETS))
  return {
    weight,
    style,
    stretch,
    characters: characters === ALL_CHARACTERS ? undefined : characters,
    subset,
    urls,
    init: data.meta?.init,
  }
}

async function lookUp(
  declaration: FontDeclaration,
  unifont: Unifont<[Provider]>,
): Promise<RemoteFace[]> {
  const { family, providerOptions, subsets, axes = {} } = declaration
  const offered = (await checkedMetadata(declaration, unifont)) ?? {}
  const weights = declaration.weights ?? usualWeights(offered)
  const formats = [
    ...new Set(
      (declaration.formats ?? ['woff2']).map(format => (format === 'original' ? 'woff2' : format)),
    ),
  ]
  const named = subsets?.every(subset => typeof subset === 'string') ? subsets : undefined
  const { fonts, provider } = await unifont.resolveFont(family, {
    weights: weights.map(String),
    styles: declaration.styles ?? ['normal', 'italic'],
    subsets: named ?? offered.subsets ?? Object.keys(NAMED_SUBSETS),
    formats,
    variableAxis: Object.fromEntries(
      Object.entries(axes)
        .filter(([tag]) => tag !== 'wght')
        .map(([tag, value]) => [tag, [Array.isArray(value) ? value.map(String) : String(value)]]),
    ) as never,
    options: { [providerName(declaration)]: providerOptions } as never,
  })
  if (!provider) throw await notOffered(declaration, unifont)
  // Some providers give each format as a face of its own.
  const faces = [
    ...groupBy(
      fonts.map(data => readFaceData(data, formats)),
      ({ weight, style, stretch, characters, subset }) =>
        `${weight}/${style}/${stretch}/${characters}/${subset}`,
    ).values(),
  ].map(same => ({ ...same[0], urls: [...new Set(same.flatMap(face => face.urls))] }))
  const selected = selectFaces(
    faces.filter(face => face.urls.length > 0),
    declaration,
  ).filter(face => isWanted(face, faces, declaration))
  if (selected.length === 0)
    throw new Problem(
      `the ${provider} provider gave no files for it`,
      'Check `weights`, `styles`, `subsets` and `formats`.',
    )
  return selected
}

async function fetchWithRetries(
  url: string,
  init: RequestInit | undefined,
  timeoutMs: number | undefined,
): Promise<Buffer> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await fetchBytes(url, init, timeoutMs)
    } catch (error) {
      const lasting = error instanceof HttpProblem && error.status < 500 && error.status !== 429
      if (lasting || attempt === ATTEMPTS) throw error
      await sleep(FIRST_PAUSE_MS * 2 ** attempt)
    }
  }
}

async function fetchFont(
  url: string,
  init: RequestInit | undefined,
  { cache, timeoutMs }: DeliveryContext,
): Promise<Buffer> {
  const checked = (bytes: Buffer): Buffer => openFont(bytes) && bytes
  try {
    return url.startsWith('file:')
      ? checked(readFontFile(fileURLToPath(url)))
      : await download(url, cache, checked, () => fetchWithRetries(url, init, timeoutMs))
  } catch (error) {
    throw error instanceof Problem ? new Problem(`${url}: ${error.message}`, error.remedy) : error
  }
}

export async function providerFaces(
  declaration: FontDeclaration,
  context: DeliveryContext,
): Promise<SourceFace[]> {
  const { family, provider, providerOptions, weights, styles, subsets, formats, axes } = declaration
  const request = keyFor(
    family,
    providerName(declaration),
    typeof provider === 'function' && [provider, { ...provider }],
    providerOptions,
    weights,
    styles,
    subsets,
    formats,
    axes,
  )
  // The answer is kept like a download, so that a second build needs no network.
  const faces = await download(
    request,
    context.cache,
    bytes => JSON.parse(bytes.toString()) as RemoteFace[],
    async () => {
      return Buffer.from(
        JSON.stringify(
          await withProvider(declaration, context, unifont => lookUp(declaration, unifont)),
        ),
      )
    },
  )

  const downloads = new Map<string, Promise<Buffer>>()
  const found: SourceFace[] = []
  for (let from = 0; from < faces.length; from += DOWNLOADS_AT_ONCE) {
    found.push(
      ...(await Promise.all(
        faces.slice(from, from + DOWNLOADS_AT_ONCE).map(async ({ urls, init, ...face }) => ({
          ...face,
          name: urls[0],
          isSplit: face.subset !== undefined || face.characters !== undefined,
          files: await Promise.all(
            urls.map(url => remember(downloads, url, () => fetchFont(url, init, context))),
          ),
        })),
      )),
    )
  }
  return found
}
