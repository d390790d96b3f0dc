// The audit's slow line, on a clock that the test turns.
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { connectionFor, preconnections } from '../../../src/cli/audit/load/connections.ts'
import { openLine } from '../../../src/cli/audit/load/line.ts'

beforeEach(() => vi.useFakeTimers({ now: 0 }))
afterEach(() => vi.useRealTimers())

/** When each parcel arrives, to the nearest 10 ms. */
async function arrivals(parcels, line = openLine()) {
  const times = parcels.map(async ([connection, bytes, priority = 0]) => {
    await line.carry({ connection, bytes, askedAt: Date.now(), priority: () => priority })
    return Math.round(Date.now() / 10) * 10
  })
  await vi.runAllTimersAsync()
  return Promise.all(times)
}

test('a new host costs four round trips, and a known one costs one', async () => {
  const line = openLine()
  expect(await arrivals([['a', 20_000]], line)).toEqual([700])
  expect(await arrivals([['a', 20_000]], line)).toEqual([950])
})

test('a connection that was opened ahead costs no handshake', async () => {
  const line = openLine()
  line.connect('a', -1000)
  expect(await arrivals([['a', 20_000]], line)).toEqual([250])
})

test('a font passes a picture on its own connection, and shares the line with one on another', async () => {
  const picture = ['a', 200_000, 1]
  expect(await arrivals([picture, ['a', 20_000, 4]])).toEqual([1700, 700])
  vi.setSystemTime(0)
  expect(await arrivals([picture, ['b', 20_000, 4]])).toEqual([1700, 800])
})

test('only a preconnect with `crossorigin` opens the connection that a font takes', async () => {
  vi.useRealTimers()
  const page = 'https://site.test/'
  const ofFont = connectionFor('https://fonts.test/a.woff2', true, page)
  const link = more => `<link rel="preconnect" href="//fonts.test" ${more}>`
  expect(await preconnections(page, link('crossorigin'))).toEqual([ofFont])
  expect(await preconnections(page, link(''))).toEqual(['https://fonts.test'])
  const header = '<https://fonts.test>; rel=preconnect; crossorigin, </a.css>; rel=preload'
  expect(await preconnections(page, '', header)).toEqual([ofFont])
  expect(connectionFor(`${page}a.woff2`, true, page)).toBe(connectionFor(page, false, page))
})
