// Runs a command, and turns what it throws into a message and an exit code.
import type { CAC } from 'cac'
import { nearestWords } from '../common/nearest.ts'
import { messageOf, Problem } from '../common/problem.ts'
import { createProgram } from './commands.ts'
import { EXIT, UsageError } from './exit.ts'
import { inTermsOfFlags } from './wording.ts'

function explain(error: unknown, command: string | undefined): number {
  const message = messageOf(error).replace(/^\[steadyfont\] /, '')
  const remedy = error instanceof Problem ? `. ${error.remedy}` : ''
  console.error(`steadyfont: ${inTermsOfFlags(message + remedy)}`)

  const isBadOption = error instanceof TypeError && message !== error.message
  const isBadFlag = error instanceof Error && error.name === 'CACError'
  if (!(error instanceof UsageError || isBadOption || isBadFlag)) return EXIT.failed
  console.error(`See \`steadyfont ${command ? `${command} ` : ''}--help\`.`)
  return EXIT.wrongUse
}

/** cac knows a switch only in camel case, and would give `--dry-run` the next word as a value. */
function withKnownSwitches(argv: string[], { commands }: CAC): string[] {
  const switches = commands.flatMap(({ options }) => options).filter(each => each.isBoolean)
  const nameOf = (word: string): string | undefined =>
    switches.find(({ rawName, negated }) => rawName === word && !negated)?.name
  return argv.map(word => (nameOf(word) ? `--${nameOf(word)}` : word))
}

export async function run(argv: string[]): Promise<number> {
  const program = createProgram()
  try {
    const { args, options } = program.parse(withKnownSwitches(argv, program), { run: false })
    if (options.help || options.version) return EXIT.fine
    if (program.matchedCommand) return (await program.runMatchedCommand()) as number
    if (args.length === 0) {
      program.outputHelp()
      return EXIT.wrongUse
    }
    const names = program.commands.map(({ name }) => name)
    const [nearest] = nearestWords(args[0], names)
    const hint = nearest ? ` Did you mean "${nearest}"?` : ''
    throw new UsageError(`There is no command "${args[0]}".${hint}`)
  } catch (error) {
    return explain(error, program.matchedCommandName)
  }
}
