import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll } from 'vitest'

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url))
// Inside the checkout, so that the test sites find its packages.
const SCRATCH = join(REPOSITORY, '.tmp')
const created = []

afterAll(() => created.forEach(folder => rmSync(folder, { recursive: true, force: true })))

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  return root
}

export function createProject(files = {}, parent = SCRATCH) {
  mkdirSync(parent, { recursive: true })
  created.push(mkdtempSync(join(parent, 'site-')))
  return writeFiles(created.at(-1), { 'package.json': '{}', ...files })
}

export function filesIn(folder, pattern = /./) {
  return readdirSync(folder, { recursive: true })
    .filter(name => pattern.test(name) && statSync(join(folder, name)).isFile())
    .sort()
}

export function readAll(folder, pattern) {
  return filesIn(folder, pattern)
    .map(name => readFileSync(join(folder, name), 'utf8'))
    .join('\n')
}
