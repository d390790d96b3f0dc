// Content security policies, as text. It runs in Astro's server too, so it needs nothing of Node.

function directiveFor(kind: string, policy: string): RegExpExecArray | undefined {
  const directives = [...policy.matchAll(/([\w-]+)(?:&#?\w+;|[^;])*/g)]
  return [`${kind}-src-elem`, `${kind}-src`, 'default-src']
    .map(name => directives.find(match => match[1].toLowerCase() === name))
    .find(Boolean)
}

export function allowsOwnFonts(policy: string): boolean {
  const sources = directiveFor('font', policy)?.[0]
  return !sources || /[';]self['&]|\s(?:\*|https?:)(?![^\s"'])/i.test(sources)
}

/** Where a hash must go for an inline `style` or `script` to pass, unless it passes already. */
export function placeForHash(policy: string, kind: string, nonce?: string): number | undefined {
  const directive = directiveFor(kind, policy)
  if (!directive) return undefined
  const [sources] = directive
  // A hash would switch 'unsafe-inline' off.
  const allowsAll = /unsafe-inline/i.test(sources) && !/sha\d{3}-|nonce-/i.test(sources)
  const nonces = Array.from(sources.matchAll(/nonce-([\w+/=-]+)/gi), match => match[1])
  return allowsAll || nonces.includes(nonce ?? '') ? undefined : directive.index + sources.length
}

export function withHash(policy: string, kind: string, hash: string | undefined): string {
  const at = placeForHash(policy, kind)
  if (!hash || at === undefined) return policy
  return `${policy.slice(0, at)} '${hash}'${policy.slice(at)}`
}
