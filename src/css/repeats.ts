import { parseStylesheet } from './stylesheet.ts'

/** Drops each top-level `local()` face that the same rule follows later, where it would lose anyway. */
export function withoutRepeatedFaces(css: string): string {
  const rules = parseStylesheet(css).faces.filter(
    ({ face, parent }) => !parent && face.urls.length === 0,
  )
  const lastOfEach = new Map(rules.map(rule => [css.slice(rule.start, rule.end), rule]))
  let result = ''
  let copied = 0
  for (const rule of rules.filter(
    candidate => lastOfEach.get(css.slice(candidate.start, candidate.end)) !== candidate,
  )) {
    result += css.slice(copied, rule.start).trimEnd()
    copied = rule.end
  }
  return result + css.slice(copied)
}
