import type { Provider, ProviderContext, Unifont } from 'unifont'
import type { FontDeclaration } from '../options/font-types.ts'
import type { FamilyMetadata } from './availability.ts'
import type { DeliveryContext } from './source-face.ts'
import { readFile } from 'node:fs/promises'
import { DOWNLOAD_TIMEOUT_MS } from '../common/limits.ts'
import { loadPeer } from '../common/peers.ts'
import { messageOf, Problem } from '../common/problem.ts'
import { findInPackages } from '../sources/locate.ts'
import { checkAvailable, unknownFamily } from './availability.ts'

export type ProviderRequest = Pick<FontDeclaration, 'family' | 'provider' | 'providerOptions'> &
  Partial<FontDeclaration>

/** The provider answered, and does not have the family. */
export class NotOffered extends Problem {}

// unifont tries a request four times, and a lookup takes a few requests.
const REQUESTS_PER_LOOKUP = 4

export function providerName({ provider }: ProviderRequest): string {
  return typeof provider === 'string' ? provider : provider!._name
}

function rootCause(error: unknown): unknown {
  const inner =
    error instanceof AggregateError ? error.errors[0] : (error as Error | undefined)?.cause
  return inner ? rootCause(inner) : error
}

/** Runs `ask` against the provider, within a time limit. Every failure comes out as a Problem. */
export async function withProvider<Answer>(
  request: ProviderRequest,
  { root, timeoutMs = DOWNLOAD_TIMEOUT_MS }: DeliveryContext,
  ask: (unifont: Unifont<[Provider]>) => Promise<Answer>,
): Promise<Answer> {
  const { createUnifont, providers } = await loadPeer(
    'unifont',
    'a `provider`',
    () => import('unifont'),
  )
  const { apiBase, ...options } = request.providerOptions ?? {}
  const installed = {
    root,
    readFile: (path: string) => readFile(path, 'utf8').catch(() => null),
    resolve: (id: string) => findInPackages(id, root) ?? null,
  }
  const provider = (
    typeof request.provider === 'string'
      ? providers[request.provider]({
          ...(request.provider === 'npm' && installed),
          ...options,
        } as never)
      : request.provider
  ) as Provider
  // unifont's own requests have no time-out.
  const timed = Object.assign(
    (context: ProviderContext) =>
      provider({
        ...context,
        fetch: (url, init) =>
          context.fetch(url, { ...init, signal: AbortSignal.timeout(timeoutMs) }),
      }),
    { _name: provider._name, _options: provider._options },
  )

  let timer: NodeJS.Timeout | undefined
  const limit = REQUESTS_PER_LOOKUP * timeoutMs
  try {
    return await Promise.race([
      createUnifont([timed], { throwOnError: true, apiBase: apiBase as string | undefined }).then(
        ask,
      ),
      new Promise<never>(
        (_, reject) =>
          (timer = setTimeout(
            () => reject(new Error(`it took more than ${limit / 1000} s`)),
            limit,
          )),
      ),
    ])
  } catch (error) {
    if (error instanceof Problem) throw error
    throw new Problem(
      `the ${provider._name} provider failed: ${messageOf(rootCause(error))}`,
      'Check the network and `providerOptions`, or keep the files in the project and give `src`.',
    )
  } finally {
    clearTimeout(timer)
  }
}

export async function notOffered(
  request: ProviderRequest,
  unifont: Unifont<[Provider]>,
): Promise<NotOffered> {
  const { message, remedy } = unknownFamily(
    request.family,
    `the ${providerName(request)} provider`,
    (await unifont.listFonts()) ?? [],
  )
  return new NotOffered(message, remedy)
}

/** Gives nothing when the provider cannot say. */
export async function checkedMetadata(
  request: ProviderRequest,
  unifont: Unifont<[Provider]>,
): Promise<FamilyMetadata | undefined> {
  // The npm provider describes the package that it guesses, not the one that was named.
  const properties = request.providerOptions?.package
    ? undefined
    : await unifont.getFontProperties(request.family)
  if (!properties) return undefined
  const { weights, styles, subsets, axes } = properties
  const metadata = {
    weights,
    styles,
    subsets,
    axes: axes?.map(({ tag, min, max }) => ({ tag, min, max })),
  }
  checkAvailable(request, metadata)
  return metadata
}
