// Runs one of unifont's providers, with our own requests in place of its own.
import type { Provider, ProviderContext, Unifont } from 'unifont'
import type { FontDeclaration } from '../options/font-types.ts'
import type { FamilyMetadata } from './availability.ts'
import type { DeliveryContext } from './source-face.ts'
import { readFile } from 'node:fs/promises'
import { DOWNLOAD_TIMEOUT_MS, PATIENCE } from '../common/limits.ts'
import { nearestWords } from '../common/nearest.ts'
import { loadPeer } from '../common/peers.ts'
import { messageOf, Problem } from '../common/problem.ts'
import { findInPackages } from '../io/locate.ts'
import { NetworkProblem } from '../io/network-problem.ts'
import { fetchBytes } from '../io/request.ts'
import { checkAvailable, SUGGESTIONS } from './availability.ts'

export type Session = Unifont<[Provider]>
type Ask<Answer> = (session: Session) => Promise<Answer>
type UnifontModule = typeof import('unifont')
type Fetch = ProviderContext['fetch']

/** The provider answered, and does not have the family. */
export class NotOffered extends Problem {}

const REQUESTS_PER_LOOKUP = 4
const REMEDY =
  'Check the network and `providerOptions`, or keep the files in the project and give `src`.'

export function providerName({ provider }: FontDeclaration): string {
  return typeof provider === 'string' ? provider : provider!._name
}

function rootCause(error: unknown): unknown {
  const inner =
    error instanceof AggregateError ? error.errors[0] : (error as Error | undefined)?.cause
  return inner ? rootCause(inner) : error
}

/** With `apiBase`, unifont rewrites a request, and shows the result only to the global `fetch`. */
function rewritten(theirFetch: Fetch, ...request: Parameters<Fetch>): Parameters<Fetch> {
  const original = globalThis.fetch
  let seen = request
  globalThis.fetch = async (url, init) => {
    seen = [String(url), init]
    return new Response()
  }
  try {
    void theirFetch(...request)
  } finally {
    globalThis.fetch = original
  }
  return seen
}

async function runProvider<Answer>(
  request: FontDeclaration,
  context: DeliveryContext,
  ask: Ask<Answer>,
): Promise<Answer> {
  const { project, clock, timeoutMs = DOWNLOAD_TIMEOUT_MS } = context
  const { createUnifont, providers } = await loadPeer<UnifontModule>('unifont', 'a `provider`')
  const { apiBase, ...given } = request.providerOptions ?? {}
  const installed = {
    root: project.root,
    readFile: (path: string) => readFile(path, 'utf8').catch(() => null),
    resolve: (id: string) => findInPackages(id, project.root) ?? null,
  }
  const options = request.provider === 'npm' ? { ...installed, ...given } : given
  const provider = (
    typeof request.provider === 'string'
      ? providers[request.provider](options as never)
      : request.provider
  ) as Provider

  // Some providers take a request that failed for a family that is not there.
  let outage: NetworkProblem | undefined
  const ownFetch =
    (theirs: Fetch): Fetch =>
    async (url, init) => {
      if (outage) throw outage
      const [address, settings] = apiBase ? rewritten(theirs, url, init) : [url, init]
      // Google gives a Mac unhinted files, which look jagged on Windows. Our own agent is Windows'.
      const headers = new Headers(settings?.headers)
      if (/Macintosh.* Chrome\//.test(headers.get('user-agent') ?? '')) headers.delete('user-agent')
      try {
        const bytes = await fetchBytes(address, { ...settings, headers }, { clock, timeoutMs })
        return new Response(new Uint8Array(bytes))
      } catch (error) {
        if (error instanceof NetworkProblem && error.status !== 404) outage = error
        throw error
      }
    }
  const start = (theirs: ProviderContext): unknown =>
    provider({ ...theirs, fetch: ownFetch(theirs.fetch) })
  const { _name, _options } = provider
  const wrapped = Object.assign(start, { _name, _options }) as Provider

  // A provider may also make requests that do not come through us.
  let cancel: (() => void) | undefined
  const leftMs = Math.max(1000, PATIENCE.needed.deadlineMs - clock.waitedMs())
  const limit = Math.min(REQUESTS_PER_LOOKUP * timeoutMs, leftMs)
  const expiry = new Promise<never>((_, reject) => {
    const cause = `it took more than ${Math.floor(limit / 1000)} s`
    cancel = clock.after(limit, () => reject(new Error(cause)))
  })
  try {
    const session = createUnifont([wrapped], {
      throwOnError: true,
      apiBase: apiBase as string | undefined,
    })
    return await Promise.race([session.then(ask), expiry])
  } catch (error) {
    if (error instanceof Problem && !outage) throw error
    const cause = messageOf(outage ?? rootCause(error))
    throw new Problem(`the ${_name} provider failed: ${cause}`, REMEDY)
  } finally {
    cancel?.()
  }
}

/** Runs `ask` against the provider, within a time limit. Every failure comes out as a Problem. */
export async function withProvider<Answer>(
  request: FontDeclaration,
  context: DeliveryContext,
  ask: Ask<Answer>,
): Promise<Answer> {
  const { provider, providerOptions } = request
  if (provider !== 'npm' || providerOptions?.remote !== undefined) {
    return runProvider(request, context, ask)
  }
  // Left to itself, it would download the files of a package that is installed.
  const offline = { ...request, providerOptions: { ...providerOptions, remote: false } }
  try {
    return await runProvider(offline, context, ask)
  } catch (error) {
    if (!(error instanceof NotOffered)) throw error
    return runProvider(request, context, ask)
  }
}

export async function notOffered(request: FontDeclaration, session: Session): Promise<NotOffered> {
  const { family } = request
  const offered = (await session.listFonts()) ?? []
  const nearest = nearestWords(family, offered, Math.max(3, family.length / 2))
  const names = nearest.slice(0, SUGGESTIONS).map(name => `"${name}"`)
  const remedy = names.length > 0 ? `The nearest are ${names.join(', ')}.` : 'Check its spelling.'
  return new NotOffered(`the ${providerName(request)} provider has no such family`, remedy)
}

/** Gives nothing when the provider cannot say. */
export async function checkedMetadata(
  request: FontDeclaration,
  session: Session,
): Promise<FamilyMetadata | undefined> {
  // The npm provider describes the package that it guesses, not the one that was named.
  if (request.providerOptions?.package) return undefined
  const properties = await session.getFontProperties(request.family)
  if (!properties) return undefined
  const { weights, styles, subsets } = properties
  const axes = properties.axes?.map(({ tag, min, max }) => ({ tag, min, max }))
  const metadata = { weights, styles, subsets, axes }
  checkAvailable(request, metadata)
  return metadata
}
