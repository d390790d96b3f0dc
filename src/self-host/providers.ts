// The faces of an entry that has a `provider`.
import type { FontDeclaration } from '../options/font-types.ts'
import type { FamilyMetadata } from './availability.ts'
import type { RemoteFace } from './provider-answer.ts'
import type { Session } from './provider-session.ts'
import type { DeliveryContext, SourceFace } from './source-face.ts'
import { remember } from '../common/collections.ts'
import { withFileName } from '../common/problem.ts'
import { openFont } from '../metrics/font-file.ts'
import { digest, keyFor, stringOf } from '../io/cache.ts'
import { createQueue, throughCache } from '../io/download.ts'
import { readFontFile } from '../io/files.ts'
import { pathOfFileUrl } from '../io/locate.ts'
import { throughLock } from '../io/lock.ts'
import { fetchBytes } from '../io/request.ts'
import { checkComplete, readFaces, weightForUnifont, weightsToRequest } from './provider-answer.ts'
import {
  checkedMetadata,
  NotOffered,
  notOffered,
  providerName,
  withProvider,
} from './provider-session.ts'
import { selectFaces } from './source-face.ts'
import { isWanted, NAMED_SUBSETS } from './subsets.ts'

type Found = { faces: RemoteFace[]; offered?: string[] }
type Answer = Found | { missing: [cause: string, remedy: string] }

// Some of Google's stylesheets label a CJK family's files so.
const NUMBERED_SUBSETS = Array.from({ length: 130 }, (_, index) => `[${index}]`)

/** From Google, all are requested and filtered later, since unifont mislabels CJK files. */
function subsetsToRequest(
  { subsets, provider }: FontDeclaration,
  offered: FamilyMetadata,
): string[] {
  const all = offered.subsets ?? Object.keys(NAMED_SUBSETS)
  if (provider === 'google') {
    return [...new Set([...all, ...Object.keys(NAMED_SUBSETS), ...NUMBERED_SUBSETS])]
  }
  return subsets?.every(subset => typeof subset === 'string') ? subsets : all
}

function otherAxes({ axes = {} }: FontDeclaration): object {
  const others = Object.entries(axes).filter(([tag]) => tag !== 'wght')
  return Object.fromEntries(
    others.map(([tag, value]) => [tag, [Array.isArray(value) ? value.map(String) : String(value)]]),
  )
}

async function lookUp(
  declaration: FontDeclaration,
  session: Session,
  usedWeights?: number[],
): Promise<Found> {
  const { family, providerOptions, styles = ['normal', 'italic'] } = declaration
  const offered = (await checkedMetadata(declaration, session)) ?? {}
  const weights = weightsToRequest(declaration, offered, usedWeights)
  const asked = declaration.formats ?? ['woff2']
  const formats = [...new Set(asked.map(format => (format === 'original' ? 'woff2' : format)))]
  const { fonts, provider } = await session.resolveFont(family, {
    styles,
    formats,
    weights: weights.map(range => weightForUnifont(range, offered)),
    subsets: subsetsToRequest(declaration, offered),
    variableAxis: otherAxes(declaration) as never,
    options: { [providerName(declaration)]: providerOptions } as never,
  })
  if (!provider) throw await notOffered(declaration, session)

  const faces = readFaces(fonts, formats)
  const selected = selectFaces(faces, declaration).filter(face =>
    isWanted(face, faces, declaration),
  )
  // With no metadata, the usual weights were only a guess.
  const required = (declaration.weights ?? offered.weights) ? weights : []
  checkComplete(selected, required, declaration, provider)
  return { faces: selected, offered: offered.weights }
}

/** A request's headers may hold a key, which must not be committed. */
function withoutHeaders(answer: Buffer): Buffer {
  const leaveOut = (key: string, value: unknown): unknown => (key === 'init' ? undefined : value)
  return Buffer.from(JSON.stringify(JSON.parse(String(answer)), leaveOut))
}

/** The answer is kept like a download, so that a second build needs no network. */
async function cachedFaces(declaration: FontDeclaration, context: DeliveryContext): Promise<Found> {
  const { family, provider, providerOptions, weights, styles, subsets, formats, axes } = declaration
  const source = typeof provider === 'function' ? [provider, { ...provider }] : provider
  const request = [family, source, providerOptions, weights, styles, subsets, formats, axes]
  const { cache, lock, usedWeights } = context
  async function ask(): Promise<Buffer> {
    const found = withProvider(declaration, context, each => lookUp(declaration, each, usedWeights))
    const answer = await found.catch((error): Answer => {
      // With `autoFonts` a miss does not fail the build, and so is kept too.
      if (!(error instanceof NotOffered && usedWeights)) throw error
      return { missing: [error.message, error.remedy] }
    })
    return Buffer.from(JSON.stringify(answer))
  }
  const hash = digest(stringOf([request, usedWeights])).slice(0, 16)
  const name = `provider ${providerName(declaration)} ${family} ${hash}`
  let fresh: Buffer | undefined
  const locked = await throughLock(name, lock, async () => {
    fresh = await throughCache(keyFor(request, usedWeights), cache, ask)
    // An installed package needs no network, and its paths are this machine's.
    return { bytes: withoutHeaders(fresh), url: name, isLocal: fresh.includes('"file:') }
  })
  const answer = JSON.parse(String(fresh ?? locked.bytes)) as Answer
  if ('missing' in answer) throw new NotOffered(...answer.missing)
  return answer
}

export async function providerFaces(
  declaration: FontDeclaration,
  context: DeliveryContext,
): Promise<SourceFace[]> {
  const { cache, lock, clock, timeoutMs } = context
  const downloads = new Map<string, Promise<Buffer>>()
  const inTurn = createQueue()
  function download(url: string, init?: RequestInit): Promise<Buffer> {
    async function read(): Promise<Buffer> {
      if (url.startsWith('file:')) return readFontFile(pathOfFileUrl(url))
      const get = (): Promise<Buffer> => fetchBytes(url, init, { clock, timeoutMs })
      const locked = await throughLock(url, lock, async () => {
        return { bytes: await throughCache(url, cache, get, openFont), url }
      })
      return locked.bytes
    }
    return remember(downloads, url, () => inTurn(() => withFileName(url, read)))
  }

  const { faces, offered } = await cachedFaces(declaration, context)
  return Promise.all(
    faces.map(async ({ urls, init, ...face }) => ({
      ...face,
      offered,
      name: urls[0],
      isSplit: face.subset !== undefined || face.characters !== undefined,
      files: await Promise.all(urls.map(url => download(url, init))),
    })),
  )
}
