// Loaded into a process, which then dies of SIGKILL at its KILL_AT-th change to the KILL_IN folder.
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'

let count = 0
process.on('exit', () => console.error(`${count} changes`))

for (const name of ['writeFileSync', 'copyFileSync', 'renameSync', 'rmSync', 'mkdirSync']) {
  const real = fs[name]
  fs[name] = (path, ...rest) => {
    const isChange = String(path).startsWith(process.env.KILL_IN)
    if (!isChange || ++count !== Number(process.env.KILL_AT)) return real(path, ...rest)
    if (name === 'writeFileSync') real(path, rest[0].slice(0, rest[0].length / 2))
    process.kill(process.pid, 'SIGKILL')
  }
}
syncBuiltinESMExports()
