// Works out which fonts a stylesheet on another host declares: by reading it, or else, for the
// services that spell them out, from its URL.
import type { Fetched } from '../io/request.ts'
import type { FontRequest } from '../scan/css/font-service.ts'
import type { RepeatStacks } from '../scan/css/repeat-stacks.ts'
import type { FaceRule, Stylesheet } from '../scan/css/stylesheet.ts'
import type { Context } from './context.ts'
import type { Failure } from './family-result.ts'
import type { DeclaredFamily } from './fit-declared.ts'
import { groupBy, once } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { MAX_IMPORT_DEPTH, MAX_REMOTE_CSS_BYTES, MAX_REMOTE_STYLESHEETS } from '../common/limits.ts'
import { Problem } from '../common/problem.ts'
import { isLocked } from '../io/lock.ts'
import { ALL_CHARACTERS, rangesOf } from '../common/ranges.ts'
import { plainFace } from '../scan/css/font-face.ts'
import { parseFontServiceUrl } from '../scan/css/font-service.ts'
import { isSafeCondition } from '../scan/css/links.ts'
import { stackRepeater } from '../scan/css/repeat-stacks.ts'
import { parseStylesheet, preludeOf } from '../scan/css/stylesheet.ts'
import { findInDatabase, spellingHint } from '../metrics/database.ts'
import { withScheme } from '../io/locate.ts'
import { isOffline, statusOf } from '../io/network-problem.ts'
import { failureOf } from './family-result.ts'

type LinkedFamily = Omit<DeclaredFamily, 'origin'>

interface LinkedFonts {
  families: LinkedFamily[]
  /** The stylesheets that could not be read, and whose URLs say nothing. */
  unread: { url: string; cause?: string }[]
  /** The stylesheet itself, if it was read. */
  sheet?: Stylesheet
  repeatStacks?: () => RepeatStacks
}

/** One link's progress through the stylesheets that it imports. */
interface Visit {
  context: Context
  seen: Set<string>
}

const FORBIDDEN = new Problem(
  '`remote: false` forbids downloading it',
  'Check its spelling, or serve the font yourself.',
)
const BAD_REQUEST = 400
const NOT_SERVED = new Problem('the service does not have it', 'Check its spelling.')

// What such a URL answers changes with each release, and a repeated stack would then be stale.
const FOLLOWS_RELEASES = /\blatest\b|\/\/(?:unpkg\.com|\w+\.jsdelivr\.net)\/(?!.*@v?\d)/i
const KIT = /\/\/kit\./i

/** A stylesheet from the network may lead only to the network, or to what it holds itself. */
function onNetwork(url: string, base: string): string[] {
  if (/^data:/i.test(url)) return [url]
  return URL.parse(url, base)?.href.match(/^https?:.*/) ?? []
}

function checkIsCss(bytes: Buffer): void {
  if (/^\s*(?:<|$)/.test(bytes.toString('utf8', 0, 200))) {
    throw new Problem('the answer is not a stylesheet', 'Check the address and the network.')
  }
}

export async function downloadStylesheet(url: string, context: Context): Promise<Fetched> {
  if (context.options.remote === false && !isLocked(url, context.lock)) throw FORBIDDEN
  return context.download(url, { maxBytes: MAX_REMOTE_CSS_BYTES, check: checkIsCss })
}

function mediaAround(css: string, { parent }: FaceRule): string[] {
  const conditions: string[] = []
  for (let block = parent; block; block = block.parent) {
    if (block.atRule === 'media') conditions.unshift(preludeOf(css, block))
  }
  return conditions
}

/** Visitors get the same answer, so a fallback that we fitted would be drawn for good. */
async function whyRejected(family: string, url: string): Promise<Failure> {
  const known = (await findInDatabase(family))?.family
  const cause = `the server answered ${BAD_REQUEST}, so visitors get no font from this link`
  if (known === family) {
    const remedy = "Check the weights and styles that it asks for, and each name's capitals."
    return { code: 'download-failed', name: url, cause, remedy, isAdvice: true }
  }
  const remedy = known ? `Did you mean "${known}"?` : await spellingHint(family)
  return { code: 'unknown-family', name: url, cause, remedy }
}

function fromUrl(url: string, request: FontRequest, problem: Problem): LinkedFamily[] {
  const isExpected = problem === FORBIDDEN || isOffline(problem)
  const failure = failureOf('download-failed', url, problem)
  return request.families.map(({ family, variants }) => ({
    family,
    conditions: [],
    refusal: isExpected ? undefined : { ...failure, usedDatabase: true, isAdvice: true },
    note: problem === FORBIDDEN ? undefined : `its stylesheet was not read: ${problem.message}`,
    async faces() {
      if (statusOf(problem) === BAD_REQUEST) return whyRejected(family, url)
      const cause = `it is not in the database, and ${problem.message}`
      if (!(await findInDatabase(family))) return { ...failure, code: 'unknown-family', cause }
      return variants.map(({ weight, italic }) => ({
        ...plainFace(family),
        weight,
        style: italic ? 'italic' : 'normal',
        isOptional: request.display === 'optional',
        characters: request.text ? rangesOf(request.text) : ALL_CHARACTERS,
      }))
    },
  }))
}

async function fromText(
  css: string,
  url: string,
  depth: number,
  visit: Visit,
): Promise<LinkedFonts> {
  const sheet = parseStylesheet(css)
  const rules = sheet.faces.map(rule => ({
    face: { ...rule.face, urls: rule.face.urls.flatMap(source => onNetwork(source, url)) },
    conditions: mediaAround(css, rule),
  }))
  const served = rules.filter(({ face }) => face.urls.length > 0)
  const byFamily = groupBy(served, ({ face, conditions }) =>
    [familyKey(face.family), ...conditions].join(),
  )
  const unpinnedUrl = FOLLOWS_RELEASES.test(url) ? url : undefined
  const own = [...byFamily.values()].map(same => ({
    unpinnedUrl,
    family: same[0].face.family,
    conditions: same[0].conditions,
    faces: async () => same.map(({ face }) => face),
  }))

  const found: LinkedFonts = { families: own, unread: [], sheet }
  if (!unpinnedUrl && !KIT.test(url)) found.repeatStacks = once(() => stackRepeater(sheet))
  for (const { url: written, conditions } of sheet.imports) {
    const [imported] = onNetwork(written, url)
    if (!imported || imported.startsWith('data:')) continue
    const { families, unread } = await read(imported, depth + 1, visit)
    for (const family of families) {
      found.families.push({ ...family, conditions: [...conditions, ...family.conditions] })
    }
    found.unread.push(...unread)
  }
  return found
}

/** A service leaves out a family that it does not know, and sends the rest. */
function notServed(served: LinkedFamily[], url: string, request: FontRequest): LinkedFamily[] {
  const squeezed = (family: string): string => familyKey(family).replace(/[\s-]/g, '')
  const names = new Set(served.map(({ family }) => squeezed(family)))
  const missing = request.families.filter(({ family }) => !names.has(squeezed(family)))
  const failure = failureOf('unknown-family', url, NOT_SERVED)
  return missing.map(({ family }) => ({ family, conditions: [], faces: async () => failure }))
}

async function read(url: string, depth: number, visit: Visit): Promise<LinkedFonts> {
  const { context, seen } = visit
  const request = parseFontServiceUrl(url)
  if (seen.has(url)) return { families: [], unread: [] }
  if (request?.families.length === 0) return { families: [], unread: [{ url }] }
  try {
    if (depth > MAX_IMPORT_DEPTH || seen.size >= MAX_REMOTE_STYLESHEETS) {
      throw new Problem('it is behind too many imports', 'Link to it directly.')
    }
    seen.add(url)
    const got = await downloadStylesheet(url, context)
    const found = await fromText(got.bytes.toString(), got.url, depth, visit)
    if (request) found.families.push(...notServed(found.families, url, request))
    return found
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return request
      ? { families: fromUrl(url, request, error), unread: [] }
      : { families: [], unread: [{ url, cause: error.message }] }
  }
}

export async function readLinkedFonts(url: string, context: Context): Promise<LinkedFonts> {
  const found = await read(withScheme(url.trim()), 0, { context, seen: new Set() })
  // The conditions go into the site's own CSS, and they come from someone else's.
  const families = found.families.filter(({ conditions }) => conditions.every(isSafeCondition))
  return { ...found, families }
}
