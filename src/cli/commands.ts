// Each command's flags and help. Its code is loaded only when it runs.
import type { CAC, Command } from 'cac'
import { cac } from 'cac'
import { version } from '../../package.json'

function addExamples(target: { example: (text: string) => unknown }, examples: string[]): void {
  for (const example of examples) target.example(`  $ steadyfont ${example}`)
}

/** The parser reads "007" as the number 7. */
function verbatim({ rawArgs: args }: CAC, flag: string): string | undefined {
  return args.includes(flag)
    ? args[args.indexOf(flag) + 1]
    : args.find(arg => arg.startsWith(`${flag}=`))?.slice(flag.length + 1)
}

/** The same happens to an argument that follows a switch. */
function asTyped({ rawArgs }: CAC, value: string | number): string {
  return typeof value === 'string' ? value : rawArgs.find(arg => Number(arg) === value)!
}

function withFitFlags(command: Command): Command {
  return command
    .option('--fit <fit>', 'simple, balanced (the default), tight or exact')
    .option('--budget <bytes>', 'With --fit exact, the most bytes of copies')
    .option('--characters <text>', 'With --fit exact, more characters to copy')
    .option('--faces <names>', 'With --fit exact, the faces to copy, as in "Lora 700,Inter 400"')
    .option('--fallbacks <names>', 'System fonts to fit, separated by commas')
    .option('--safari-line-height', 'Add the inline font that steadies line heights in Safari')
    .option('--no-remote', 'Never download a font')
}

function addApply(program: CAC): void {
  const command = program.command('apply <folder>', 'Fit the fonts of a site that is already built')
  addExamples(command, [
    'apply public',
    'apply public --optimize',
    'apply _site --out fitted --report',
    'apply public --undo',
  ])
  withFitFlags(command)
    .option('--out <folder>', 'Write the whole site here, and leave the folder as it is')
    .option('--dry-run', 'Say what would change, and write nothing')
    .option('--undo', 'Take out all that earlier runs added')
    .option('--external <name=file>', 'A font that the site loads in some other way')
    .option('--ignore-families <names>', 'Families to leave alone, separated by commas')
    .option('--head-script [on]', 'Add the script that Firefox needs; false leaves it out')
    .option('--no-icon-stand-ins', 'Leave icon fonts as they are')
    .option('--optimize', 'Self-host, convert, cut and preload the fonts, and set font-display')
    .option('--no-self-host', 'With --optimize, leave linked fonts on their hosts')
    .option('--no-convert', 'With --optimize, convert no font to WOFF2')
    .option('--no-cut', 'With --optimize, cut no font')
    .option('--no-swap', 'With --optimize, set no font-display')
    .option('--no-preload', 'With --optimize, add no preloads')
    .option('--preload-budget <bytes>', 'With --optimize, the most bytes that a page preloads')
    .option('--keep-characters <text>', 'With --optimize, more characters for the cut fonts')
    .option('--keep-icons <names>', 'With --optimize, more icons, separated by commas')
    .option('--lock <folder>', 'Keep all downloads in this folder, and use what is there')
    .option('--report', 'Print a table of the fonts')
    .option('--strict', 'Exit with 1 at a warning, and write nothing')
    .action(async (folder: string, flags) => {
      const { apply } = await import('./apply/command.ts')
      const texts = ['--characters', '--keep-characters', '--out', '--lock']
      const [characters, keepCharacters, out, lock] = texts.map(flag => verbatim(program, flag))
      return apply(asTyped(program, folder), { ...flags, characters, keepCharacters, out, lock })
    })
}

function addAudit(program: CAC): void {
  const command = program.command(
    'audit <...targets>',
    'Measure what fonts cost a page, in shift, time and bytes, in a built folder or at URLs',
  )
  addExamples(command, [
    'audit dist --compare',
    'audit dist --before dist-old --report fonts.html',
    'audit dist --max-cls 0.02 --max-wait 500 --max-bytes 100000',
    'audit http://localhost:3000/ http://localhost:3000/blog --json',
  ])
  command
    .option('--shift-only', 'Measure only the layout shift, which is quicker')
    .option('--before <target>', 'An earlier build, as a folder or a URL, to set beside this one')
    .option('--compare', "Measure each page again without steadyfont's faces")
    .option('--suffix <text>', 'What the names of those faces end in', { default: 'override' })
    .option('--window <size>', 'A window to measure in, such as 360x780. It can be repeated.')
    .option('--max-cls <score>', 'Exit with 1 if a page scores above this, or 2 if not measured')
    .option('--max-wait <ms>', 'The same for the time from the first paint until the fonts are in')
    .option('--max-bytes <bytes>', 'The same for the bytes of fonts that a page loads')
    .option('--wait-for <selector>', 'Measure each page once this element is visible')
    .option('--json', 'Print the results as JSON')
    .option('--report <file>', 'Write an HTML page with the verdict, advice and pictures')
    .option('--base <path>', 'The path that the folder was built to be served under', {
      default: '/',
    })
    .option('--max-pages <count>', 'Visit at most this many pages', { default: 50 })
    .option('--browser <path>', 'The Chrome, Chromium or Edge to use')
    .action(async (targets: string[], flags) => {
      const { audit } = await import('./audit/command.ts')
      return audit(targets, { ...flags, before: verbatim(program, '--before') })
    })
}

function addCss(program: CAC): void {
  const command = program.command(
    'css <...inputs>',
    'Print override faces for font files, folders or family names, or rewrite stylesheets',
  )
  addExamples(command, [
    'css Inter "Playfair Display"',
    'css fonts/brand-regular.woff2 fonts/brand-bold.woff2 --family Brand',
    'css site.css > site.fitted.css',
  ])
  withFitFlags(command)
    .option('--family <name>', 'The name that your CSS gives the font files, if not their own')
    .option('--minify', 'Print the rules with no spaces or line breaks')
    .option('--root <folder>', 'Where URLs that begin with / are looked for')
    .action(async (inputs: string[], flags) => {
      const { css } = await import('./css.ts')
      return css(inputs, { ...flags, characters: verbatim(program, '--characters') })
    })
}

function addInspect(program: CAC): void {
  const command = program.command(
    'inspect <font>',
    'Show the metrics of a font file or family, and how well it can be fitted',
  )
  addExamples(command, ['inspect fonts/brand.woff2', 'inspect "Open Sans" --json'])
  command.option('--json', 'Print the facts as JSON').action(async (font: string, flags) => {
    const { inspect } = await import('./inspect.ts')
    return inspect(font, flags)
  })
}

function addSubset(program: CAC): void {
  const command = program.command(
    'subset <...fonts>',
    'Convert and cut down font files or folders, and write their CSS',
  )
  addExamples(command, [
    'subset fonts/brand.otf --subsets latin,latin-ext --out public/fonts',
    'subset logo.ttf --text "Acme & Co" --inline',
    'subset Inter.ttf --axis wght=400:700 --axis opsz=16',
  ])
  command
    .option('--out <folder>', 'Where to write the files and fonts.css', { default: 'subset' })
    .option('--subsets <names>', "Google's names, separated by commas")
    .option('--range <name=ranges>', 'A subset of your own, such as digits=U+30-39')
    .option('--text <text>', 'Keep only these characters')
    .option('--axis <tag=value>', 'Pin a variable axis, or narrow it with min:max')
    .option('--formats <formats>', 'woff2, woff or both, separated by commas')
    .option('--family <name>', "The family's name in the CSS, if not its own")
    .option('--inline', 'Embed the fonts in the CSS')
    .action(async (fonts: string[], flags) => {
      const { subset } = await import('./subset.ts')
      const out = verbatim(program, '--out') ?? flags.out
      return subset(fonts, { ...flags, out, text: verbatim(program, '--text') })
    })
}

export function createProgram(): CAC {
  const program = cac('steadyfont')
  for (const add of [addApply, addAudit, addCss, addInspect, addSubset]) add(program)
  addExamples(program, [
    'audit dist',
    'css fonts/brand.woff2',
    'inspect Inter',
    'subset fonts/brand.otf --subsets latin',
  ])
  // The parser gives `--no-remote` the default of `remote`, which reads as its opposite.
  program.help(sections => {
    for (const section of sections) section.body = section.body.replaceAll(' (default: true)', '')
  })
  return program.version(version)
}
