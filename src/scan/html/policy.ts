// Content security policies, as text. It runs in Astro's server too, so it needs nothing of Node.

function directiveFor(kind: string, policy: string): RegExpExecArray | undefined {
  const directives = [...policy.matchAll(/([\w-]+)(?:&#?\w+;|[^;])*/g)]
  return [`${kind}-src-elem`, `${kind}-src`, 'default-src']
    .map(name => directives.find(match => match[1].toLowerCase() === name))
    .find(Boolean)
}

/** Whether it passes a `font` or a `style` from the site, whose files may have a `host`. */
export function allowsOwn(kind: string, policy: string, host?: string): boolean {
  const sources = directiveFor(kind, policy)?.[0]
  if (!sources || /\s(?:\*|https?:)(?![^\s"'])/i.test(sources)) return true
  return host ? sources.includes(host) : /[';]self['&]/i.test(sources)
}

// As a header has it, or as a list in a framework's config: `fontSrc: ["'self'"]`.
const IN_CONFIG =
  /\b(default|font|style)-?src(-?elem)?(?:["']?\s*:\s*\[([^\]]*)|[ \t]+([^;"`\n]*))/gi

/** The directives for fonts and styles in a server's config, whatever its language, as a policy. */
export function policyIn(config: string): string {
  if (!/content-?security-?policy(?!-?report)|\bcsp\s*:/i.test(config)) return ''
  const live = config.replace(/^\s*(?:#|\/\/).*|^.*policy-report-only.*/gim, '')
  const directives = Array.from(live.matchAll(IN_CONFIG), ([, kind, elem, list, written]) => {
    const sources = written ?? list.replace(/["'`,]/g, ' ').replace(/\bself\b/, "'self'")
    return `${kind}-src${elem ? '-elem' : ''} ${sources}`
  })
  return directives.join(';').replaceAll('\\', '')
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
