import { vi } from 'vitest'
import { apply } from '../../../src/cli/apply/command.ts'
import { createSite } from '../../support/built-site.js'

/** A site whose `apply` runs from source, and gives what it printed. */
export function site(files) {
  const built = createSite(files)
  async function run(flags) {
    const printed = { stdout: '', stderr: '' }
    const spies = [
      vi.spyOn(console, 'log').mockImplementation(text => (printed.stdout += `${text}\n`)),
      vi.spyOn(console, 'error').mockImplementation(text => (printed.stderr += `${text}\n`)),
      vi.spyOn(process, 'cwd').mockReturnValue(built.root),
    ]
    try {
      await apply(built.folder, { remote: false, ...flags })
    } finally {
      for (const spy of spies) spy.mockRestore()
    }
    const warnings = printed.stderr.split('\n').filter(line => line.includes('troubleshooting'))
    return { ...printed, warnings }
  }
  return { ...built, apply: run, undo: () => run({ undo: true }) }
}
