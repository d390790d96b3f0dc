import type { Command } from 'cac'
import { cac } from 'cac'
import { version } from '../../package.json'
import { nearestWords } from '../common/nearest.ts'
import { messageOf, Problem } from '../common/problem.ts'
import { EXIT, UsageError } from './exit.ts'

function withExamples(command: Command, ...examples: string[]): Command {
  for (const example of examples) command.example(`  $ steadyfont ${example}`)
  return command
}

/** The parser gives `--no-remote` the default of `remote`, which reads as its opposite. */
function withoutSwitchDefaults(sections: { body: string }[]): { body: string }[] {
  return sections.map(section => ({
    ...section,
    body: section.body.replaceAll(' (default: true)', ''),
  }))
}

function createProgram(): ReturnType<typeof cac> {
  const program = cac('steadyfont')

  withExamples(
    program.command('apply <folder>', 'Fit the fonts of a site that is already built'),
    'apply public',
    'apply _site --out fitted --report',
  )
    .option('--out <folder>', 'Write the whole site here, and leave the folder as it is')
    .option('--dry-run', 'Say what would change, and write nothing')
    .option('--fit <fit>', 'simple, balanced (the default), tight or exact')
    .option('--budget <bytes>', 'With --fit exact, the most bytes of copies')
    .option('--characters <text>', 'With --fit exact, more characters to copy')
    .option('--fallbacks <names>', 'Installed fonts to fit, separated by commas')
    .option('--external <name=file>', 'A font that the site loads in some other way')
    .option('--ignore-families <names>', 'Families to leave alone, separated by commas')
    .option('--safari-line-height', 'Add the inline font that steadies line heights in Safari')
    .option('--no-remote', 'Never download a font')
    .option('--head-script [on]', 'Add the script that Firefox needs; false leaves it out')
    .option('--report', 'Print a table of the fonts')
    .option('--strict', 'Exit with 1 at a warning, and write nothing')
    .action(async (folder: string, flags) => (await import('./apply.ts')).apply(folder, flags))

  withExamples(
    program.command(
      'audit <...targets>',
      'Measure the shift that fonts cause on the first screen, in a built folder or at URLs',
    ),
    'audit dist',
    'audit dist --max-cls 0.02 --report fonts.html',
    'audit http://localhost:3000/ http://localhost:3000/blog --json',
  )
    .option('--max-cls <score>', 'Exit with 1 if a page scores above this, or 2 if not measured')
    .option('--wait-for <selector>', 'Measure each page once this element is visible')
    .option('--json', 'Print the results as JSON')
    .option('--report <file>', 'Write an HTML page with before, after and overlay pictures')
    .option('--base <path>', 'The path that the folder was built to be served under', {
      default: '/',
    })
    .option('--max-pages <count>', 'Visit at most this many pages', { default: 50 })
    .option('--browser <path>', 'The Chrome, Chromium or Edge to use')
    .action(async (targets: string[], flags) =>
      (await import('./audit/command.ts')).audit(targets, flags),
    )

  withExamples(
    program.command(
      'css <...inputs>',
      'Print override faces for font files, folders or family names, or rewrite stylesheets',
    ),
    'css Inter "Playfair Display"',
    'css fonts/brand-regular.woff2 fonts/brand-bold.woff2 --family Brand',
    'css site.css > site.fitted.css',
  )
    .option('--family <name>', 'The name that your CSS gives the font files, if not their own')
    .option('--fit <fit>', 'simple, balanced (the default), tight or exact')
    .option('--budget <bytes>', 'With --fit exact, the most bytes of copies')
    .option('--characters <text>', 'With --fit exact, more characters to copy')
    .option('--fallbacks <names>', 'Installed fonts to fit, separated by commas')
    .option('--safari-line-height', 'Add the inline font that steadies line heights in Safari')
    .option('--minify', 'Print the rules with no spaces or line breaks')
    .option('--root <folder>', 'Where URLs that begin with / are looked for')
    .option('--no-remote', 'Never download a font')
    .action(async (inputs: string[], flags) => (await import('./css.ts')).css(inputs, flags))

  withExamples(
    program.command(
      'inspect <font>',
      'Show the metrics of a font file or family, and how well it can be fitted',
    ),
    'inspect fonts/brand.woff2',
    'inspect "Open Sans" --json',
  )
    .option('--json', 'Print the facts as JSON')
    .action(async (font: string, flags) => (await import('./inspect.ts')).inspect(font, flags))

  withExamples(
    program.command(
      'subset <...fonts>',
      'Convert and cut down font files or folders, and write their CSS',
    ),
    'subset fonts/brand.otf --subsets latin,latin-ext --out public/fonts',
    'subset logo.ttf --text "Acme & Co" --inline',
    'subset Inter.ttf --axis wght=400:700 --axis opsz=16',
  )
    .option('--out <folder>', 'Where to write the files and fonts.css', { default: 'subset' })
    .option('--subsets <names>', "Google's names, separated by commas")
    .option('--range <name=ranges>', 'A subset of your own, such as digits=U+30-39')
    .option('--text <text>', 'Keep only these characters')
    .option('--axis <tag=value>', 'Pin a variable axis, or narrow it with min:max')
    .option('--formats <formats>', 'woff2, woff or both, separated by commas')
    .option('--family <name>', "The family's name in the CSS, if not its own")
    .option('--inline', 'Embed the fonts in the CSS')
    .action(async (fonts: string[], flags) =>
      (await import('./subset.ts')).subset(fonts, {
        ...flags,
        text: verbatim(program.rawArgs, '--text'),
      }),
    )

  for (const example of [
    'audit dist',
    'css fonts/brand.woff2',
    'inspect Inter',
    'subset fonts/brand.otf --subsets latin',
  ])
    program.example(`  $ steadyfont ${example}`)
  return program.help(withoutSwitchDefaults).version(version)
}

/** The parser reads "007" as the number 7. */
function verbatim(args: string[], flag: string): string | undefined {
  return args.includes(flag)
    ? args[args.indexOf(flag) + 1]
    : args.find(arg => arg.startsWith(`${flag}=`))?.slice(flag.length + 1)
}

function explain(error: unknown, command: string | undefined): number {
  const message = messageOf(error).replace(/^\[steadyfont\] /, '')
  const remedy = error instanceof Problem ? `. ${error.remedy}` : ''
  console.error(`steadyfont: ${message}${remedy}`)

  const isBadOption = error instanceof TypeError && message !== error.message
  const isBadFlag = error instanceof Error && error.name === 'CACError'
  if (!(error instanceof UsageError || isBadOption || isBadFlag)) return EXIT.failed
  console.error(`See \`steadyfont ${command ? `${command} ` : ''}--help\`.`)
  return EXIT.wrongUse
}

export async function run(argv: string[]): Promise<number> {
  const program = createProgram()
  try {
    const { args, options } = program.parse(argv, { run: false })
    if (options.help || options.version) return EXIT.fine
    if (program.matchedCommand) return (await program.runMatchedCommand()) as number
    if (args.length === 0) {
      program.outputHelp()
      return EXIT.wrongUse
    }
    const [nearest] = nearestWords(
      args[0],
      program.commands.map(command => command.name),
    )
    throw new UsageError(
      `There is no command "${args[0]}".${nearest ? ` Did you mean "${nearest}"?` : ''}`,
    )
  } catch (error) {
    return explain(error, program.matchedCommandName)
  }
}
