// Messages are written for the plugin. On the command line they name flags, not options.

const FLAG_WORDING: [option: string, flag: string][] = [
  ['`exact` has no effect', '--budget, --characters and --faces have no effect'],
  ['`exact.faces`', '--faces'],
  ['`exact.budget`', '--budget'],
  ["`fit: 'exact'`", '--fit exact'],
  ['`optimize.budget`', '--preload-budget'],
  ['`optimize.characters`', '--keep-characters'],
  ['`optimize`', '--optimize'],
  ['`lock`', '--lock'],
  ['`fit`', '--fit'],
  ['`headScript`', '--head-script'],
  ['`ignoreFamilies`', '--ignore-families'],
  ['Set `report: true`', 'Add --report'],
  ['`remote: false`', '--no-remote'],
  ['in the `external` option, as { family, src }', 'as --external name=file'],
  ['`external: [{ family, src }]`', '--external name=file'],
  ['in the `external` option', 'with --external'],
  ['{ name, unicodeRange }', '--range name=U+30-39'],
]

export function inTermsOfFlags(message: string): string {
  return FLAG_WORDING.reduce((text, [option, flag]) => text.replaceAll(option, flag), message)
}
