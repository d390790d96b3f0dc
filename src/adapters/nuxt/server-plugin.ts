import type { Site } from '../../core/site.ts'
import { COMPONENT } from '../../common/file-kinds.ts'

/** By the file that declares them. */
export type FacesByFile = Map<string, string[]>

const ADD_MISSING_FACES = `
export default app => app.hooks.hook('render:html', (html) => {
  const declared = html.head.join('').match(/@font-face\\s*{[^}]*/g) ?? [];
  const missing = rules.filter(({ name }) => !declared.some(rule => rule.includes(name)));
  const css = missing.map(rule => rule.css).join('');
  if (css) html.head.push('<style>' + css + '</style>');
})`

/** A component's or a conditional rule's fonts are not on every page, so their faces stay there. */
export function noteFaces({ families }: Site, faces: FacesByFile): void {
  const global = families.filter(({ declared: { place, isNested, origin, conditions } }) => {
    const isOwnRule = place && !place.document.links && place.document.kind === 'css'
    return isOwnRule && !isNested && conditions.length === 0 && !COMPONENT.test(origin.file)
  })
  for (const { declared } of global) faces.set(declared.origin.file, [])
  for (const { declared, rules } of global) {
    if (rules) faces.get(declared.origin.file)!.push(rules)
  }
}

/** Nuxt inlines some stylesheets itself, so a page gets only the faces that it lacks. */
export function serverPlugin(faces: FacesByFile): string {
  const texts = new Set([...faces].sort().flatMap(([, rules]) => rules))
  const rules = [...texts].map(css => ({
    css,
    name: /font-family:"((?:[^"\\]|\\.)*)"/.exec(css)![1],
  }))
  return `const rules = ${JSON.stringify(rules)};${ADD_MISSING_FACES}`
}
