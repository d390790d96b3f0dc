import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { REPOSITORY } from './project.js'

export function steadyfont(args, cwd, env = process.env) {
  return new Promise(resolve =>
    execFile(
      process.execPath,
      [join(REPOSITORY, 'dist/cli.mjs'), ...args],
      { cwd, env, encoding: 'buffer' },
      (error, stdout, stderr) => {
        resolve({
          code: error?.code ?? 0,
          bytes: stdout,
          stdout: stdout.toString(),
          stderr: stderr.toString(),
        })
      },
    ),
  )
}
