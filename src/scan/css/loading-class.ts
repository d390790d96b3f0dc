// Older sites name a web font only under a class, which a script sets once the font has loaded.
import type { Block } from './walk.ts'
import { preludeOf } from './stylesheet.ts'

const OF_WEB_FONT_LOADER = /\.wf-(?:[\w-]+-)?active(?![\w-])/
const OF_OTHER_SCRIPTS =
  /\.(?:[\w-]+-)?(?:web)?fonts?[_-]*(?:[\w-]+-)?(?:loaded|ready|stage-?\d)(?![\w-])/
const LOADING_CLASS = new RegExp(`${OF_WEB_FONT_LOADER.source}|${OF_OTHER_SCRIPTS.source}`, 'i')
const NEGATION = /:not\([^()]*\)/gi

/** Gives the class, with its dot, if the rule applies only under one. */
export function loadingClassOf(css: string, rule: Block | undefined): string | undefined {
  if (!rule) return undefined
  const selectors = rule.atRule ? [''] : preludeOf(css, rule).replace(NEGATION, '').split(',')
  const classes = selectors.map(selector => LOADING_CLASS.exec(selector)?.[0])
  return classes.every(Boolean) ? classes[0] : loadingClassOf(css, rule.parent)
}
