const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, character => ENTITIES[character])
}

const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }

/** For an attribute that we edit, which holds no other named entities: see `attributeAsCss`. */
export function unescapeHtml(text: string): string {
  return text.replace(/&(?:#(x?[\da-f]{1,4})|(\w+));/gi, (whole, number, name) =>
    number ? String.fromCharCode(Number(`0${number}`)) : (NAMED[name.toLowerCase()] ?? whole),
  )
}

const QUOTED_WITH_ENTITIES = /(&quot;|&#0*3[49];|&#x2[27];|&apos;)([^&"']*)\1/gi

/**
 * An attribute's value as CSS of the same length, so that offsets carry over.
 * Gives nothing if that cannot be done.
 */
export function attributeAsCss(value: string): string | undefined {
  const padded = value.replace(QUOTED_WITH_ENTITIES, (whole, _, text: string) =>
    `"${text}"`.padStart(whole.length),
  )
  return padded.includes('&') ? undefined : padded
}
