// What the cut files are to hold: the site's text, what its stylesheets write, and the options'.
import type { OptimizeSettings } from '../options/optimize.ts'
import type { Content } from '../scan/css/content.ts'
import type { SiteText } from './site-text.ts'
import { once } from '../common/collections.ts'
import { digest } from '../io/cache.ts'

export interface Usage {
  /** It differs whenever the rest does, within one build. */
  key: string
  /** In order, each once. ASCII is among them only where a stylesheet or an option has it. */
  characters: string
  iconWords: SiteText['iconWords']
  fontChecker?: string
  /** The names of the font files that are preloaded by a link which we cannot change. */
  preloadedWhole: Set<string>
}

export function usageOf(
  site: SiteText,
  contents: Content[],
  settings: OptimizeSettings,
  editsPages: boolean,
): Usage {
  const listed = settings.icons.flatMap(icon => icon.match(/[\w-]+/g) ?? [])
  const hasClass = (name: string): boolean => site.words.has(name) || listed.includes(name)
  const used = [...site.contents, ...contents].filter(({ needs }) =>
    needs.some(classes => classes.every(hasClass)),
  )
  const written = [...new Set(used.map(({ text }) => text))].sort()
  const all = new Set([...site.characters, ...written.join(''), ...settings.characters])

  const iconWords = once(() => {
    const { all, inIcons } = site.iconWords()
    return { all: new Set([...all, ...listed, ...written]), inIcons }
  })
  const characters = [...all].sort().join('')
  const { fontChecker, preloaded } = site
  const preloadedWhole = new Set([...preloaded.byCode, ...(editsPages ? [] : preloaded.byPages)])
  return { key: digest(written.join('\n')), characters, iconWords, fontChecker, preloadedWhole }
}
