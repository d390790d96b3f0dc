/** The source of a regular expression that matches this text as it is. */
export function escapeRegExp(text: string): string {
  return text.replace(/\W/g, '\\$&')
}
