import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'

const MANAGERS = [
  { name: 'pnpm', add: 'add -D', lockfiles: ['pnpm-lock.yaml'] },
  { name: 'yarn', add: 'add -D', lockfiles: ['yarn.lock'] },
  { name: 'bun', add: 'add -d', lockfiles: ['bun.lock', 'bun.lockb'] },
  { name: 'npm', add: 'install --save-dev', lockfiles: ['package-lock.json'] },
]

/** By the nearest lockfile. With none, it is npm. */
function managerOf(folder: string): (typeof MANAGERS)[0] {
  const isHere = (file: string): boolean => existsSync(join(folder, file))
  const found = MANAGERS.find(({ lockfiles }) => lockfiles.some(isHere))
  return found ?? (dirname(folder) === folder ? MANAGERS.at(-1)! : managerOf(dirname(folder)))
}

/** The command that adds a package to the user's project. */
export function installCommand(name: string): string {
  // `npx` says npm in any project, so for that the lockfile decides.
  const running = /^(?:pnpm|yarn|bun)\b/.exec(process.env.npm_config_user_agent ?? '')?.[0]
  const manager = MANAGERS.find(each => each.name === running) ?? managerOf(process.cwd())
  return `${manager.name} ${manager.add} ${name}`
}
