import { posix } from 'node:path'
import { pathOfUrl } from '../sources/locate.ts'

/** The emitted file that a URL in an emitted stylesheet means, whatever public path stands before its name. */
export function findOutputAsset(
  url: string,
  stylesheet: string,
  names: string[],
): string | undefined {
  const path = pathOfUrl(url)
  const relative = posix.join(posix.dirname(stylesheet), path)
  return (
    names.find(name => pathOfUrl(name) === relative) ??
    names
      .filter(name => `/${path}`.endsWith(`/${pathOfUrl(name)}`))
      .sort((a, b) => b.length - a.length)[0]
  )
}
