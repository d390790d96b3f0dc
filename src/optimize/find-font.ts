// Finds the file that a browser would load for a face.
import type { Context } from '../families/context.ts'
import type { Location, Origin } from '../io/locate.ts'
import type { FontSource } from '../scan/css/descriptors.ts'
import type { FontFacts } from './font-facts.ts'
import { basename, dirname, resolve } from 'node:path'
import { remember } from '../common/collections.ts'
import { Problem } from '../common/problem.ts'
import { bytesAt, nameOf } from '../families/font-inputs.ts'
import { digest } from '../io/cache.ts'
import { isRemote, locate, pathOfUrl } from '../io/locate.ts'
import { isGone } from '../io/network-problem.ts'
import { hintOf } from '../scan/css/descriptors.ts'
import { readFacts } from './font-facts.ts'

export interface FoundFont {
  bytes: Uint8Array
  hash: string
  facts: FontFacts
  /** Of its file, without the folder. */
  name: string
  /** Its URL, if it is on another host. */
  remote?: string
}

export interface SheetOrigin extends Origin {
  /** The bundler has yet to follow its URLs, which may be aliases. */
  isUncompiled?: boolean
}

/** Gives nothing for a face that has no file to speak of. Throws a Problem if it cannot be read. */
export type FontFinder = (
  sources: FontSource[],
  origin: SheetOrigin,
) => Promise<{ source: FontSource; font: FoundFont } | undefined>

const FOR_ALL_BROWSERS = /^(?:woff2?|truetype|opentype)(?:-variations)?$/

function isObsolete(source: FontSource): boolean {
  const format = hintOf(source, 'format')
  return format
    ? /^(?:embedded-opentype|eot|svg)$/.test(format)
    : /\.(?:eot|svgz?)$/i.test(pathOfUrl(source.url!))
}

/** Browsers differ in which of the sources they then take, and a cut could stand for only one. */
function dependsOnBrowser(source: FontSource): boolean {
  const technology = hintOf(source, 'tech') ?? 'variations'
  return technology !== 'variations' || !FOR_ALL_BROWSERS.test(hintOf(source, 'format') ?? 'woff')
}

export function createFontFinder(context: Context): FontFinder {
  const { project, options, cache } = context
  const fonts = new Map<string, Promise<FoundFont>>()

  /** A file is not taken from where it probably is, since the site would then gain a font. */
  async function locateExactly(url: string, origin: SheetOrigin): Promise<Location | undefined> {
    const location = await locate(
      url,
      origin,
      project,
      isRemote(url) ? undefined : options.resolvePath,
    )
    const isRelative = !/^(?:\/|\w+:)/.test((await origin.restoreUrl?.(url)) ?? url)
    const isGuess = isRelative && !origin.isUncompiled && !options.resolvePath
    if (!location || !('file' in location) || !isGuess) return location
    return location.file === resolve(dirname(origin.file), pathOfUrl(url)) ? location : undefined
  }

  async function read(location: Location): Promise<FoundFont> {
    const bytes = await bytesAt(location, { ...context, read: { files: new Set() } })
    const hash = digest(bytes)
    const remote = 'remote' in location ? location.remote : undefined
    const name = basename(nameOf(location, context))
    return { bytes, hash, name, remote, facts: await readFacts(bytes, hash, cache) }
  }

  function readOnce(location: Location): Promise<FoundFont> {
    if ('bytes' in location) return remember(fonts, digest(location.bytes), () => read(location))
    return remember(fonts, 'file' in location ? location.file : location.remote, () =>
      read(location),
    )
  }

  return async (sources, origin) => {
    let missing: unknown
    for (const source of sources.filter(each => each.url !== undefined && !isObsolete(each))) {
      const url = source.url!
      if (/^data:/i.test(url) || dependsOnBrowser(source)) return undefined
      const location = await locateExactly(url, origin)
      try {
        if (!location) throw new Problem('its file was not found', 'Correct the URL.')
        const font = await readOnce(location)
        const isCollection = Buffer.from(font.bytes.subarray(0, 8)).includes('ttcf')
        return isCollection ? undefined : { source, font }
      } catch (error) {
        const failure = isRemote(url) ? withName(url, error) : error
        // A browser goes on to the next source too, if there is no such file.
        if (location && !isGone(error)) throw failure
        missing ??= failure
      }
    }
    if (missing) throw missing
  }
}

function withName(url: string, error: unknown): unknown {
  return error instanceof Problem ? new Problem(`${url}: ${error.message}`, error.remedy) : error
}
