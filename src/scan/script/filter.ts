// Most scripts say nothing about which font to use, and are never parsed.

const OTHER_PROPERTY = '[-_]?(?:size|weight|style|stretch|variant|smooth|feature|kerning)'
const UTILITY_CLASS = '-(?:thin|(?:extra)?light|normal|medium|(?:semi|extra)?bold|black|sans|mono)'
const FONT = new RegExp(`font(?!${OTHER_PROPERTY}|${UTILITY_CLASS})`, 'i')
const FONT_VARIABLE = /font[\w-]{0,40}(?<=--[\w-]{1,80})\\?["']?\s*[:,]/i
const GENERIC = /serif|monospace|cursive|fantasy|system-ui|-apple-system/i
const LOADER = /\bfamilies["']?\s*:/
const STYLESHEET_URL = /@import|\/css2?[?/](?<=\/\/[^\s"'`]{1,200})/
// Importing a stylesheet as a module does not count.
const STYLESHEET_PATH =
  /\.(?:p?css|postcss|s[acs]ss|sss|less|styl|stylus)[?#"'`)\s>\\](?<!\b(?:import|from|require)[\s(]{0,3}["'][^"'\n]{1,200}.)/i
// The path in `import '@fontsource/inter'` is the bundler's business.
const BARE_IMPORT = /^import\s*(["'])[^"'\n]*\1/gm

const SIGNS = [FONT, FONT_VARIABLE, GENERIC, LOADER, STYLESHEET_URL, STYLESHEET_PATH]

export function mayConcernScript(code: string): boolean {
  const rest = code.replace(BARE_IMPORT, '')
  return SIGNS.some(sign => sign.test(rest))
}
