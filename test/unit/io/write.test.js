import fs from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { openCache } from '../../../src/io/cache.ts'
import { writeWhole } from '../../../src/io/write.ts'
import { createProject, filesIn, readAll } from '../../support/project.js'

afterEach(() => vi.restoreAllMocks())

/** Has the next renames fail, as they do while a virus scanner holds the file. */
function refuseRenames(platform, times, code = 'EPERM') {
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform)
  const rename = vi.spyOn(fs, 'renameSync')
  for (let count = 0; count < times; count++) {
    rename.mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code })
    })
  }
}

test.each(['EPERM', 'EACCES', 'EBUSY'])('on Windows a write waits out %s', code => {
  const root = createProject({ 'a.css': 'old' })
  refuseRenames('win32', 2, code)
  writeWhole(join(root, 'a.css'), 'new')
  expect(readAll(root, /^a\.css/)).toBe('new')
})

test('so does the cache', () => {
  const cache = openCache(createProject())
  refuseRenames('win32', 2)
  cache.write('key', Buffer.from('kept'))
  expect(String(cache.read('key').bytes)).toBe('kept')
})

test.each([
  ['win32', Infinity, 'EPERM'],
  ['win32', 1, 'ENOSPC'],
  ['linux', 1, 'EPERM'],
])('on %s, %d refusals with %s fail, and leave the old file alone', (platform, times, code) => {
  const root = createProject({ 'a.css': 'old' })
  refuseRenames(platform, Math.min(times, 100), code)
  expect(() => writeWhole(join(root, 'a.css'), 'new')).toThrow(code)
  expect([filesIn(root, /^a/), readAll(root, /^a/)]).toEqual([['a.css'], 'old'])
})
