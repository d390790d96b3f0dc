import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'

const ADD_COMMANDS = {
  pnpm: 'pnpm add -D',
  yarn: 'yarn add -D',
  bun: 'bun add -d',
  npm: 'npm install --save-dev',
}
type Manager = keyof typeof ADD_COMMANDS

const LOCKFILES: [string, Manager][] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['package-lock.json', 'npm'],
]

function managerOf(folder: string): Manager | undefined {
  const found = LOCKFILES.find(([name]) => existsSync(join(folder, name)))
  if (found || dirname(folder) === folder) return found?.[1]
  return managerOf(dirname(folder))
}

/** The command that adds a package to the user's project. */
export function installCommand(name: string): string {
  // `npx` says npm in any project, so for that the lockfile decides.
  const running = /^(?:pnpm|yarn|bun)\b/.exec(process.env.npm_config_user_agent ?? '')?.[0]
  const manager = (running as Manager | undefined) ?? managerOf(process.cwd()) ?? 'npm'
  return `${ADD_COMMANDS[manager]} ${name}`
}
