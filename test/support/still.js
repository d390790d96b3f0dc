import { expect } from 'vitest'
import { swapInFolder } from './swap.js'

/**
 * The shift is a tenth or less of what it is with no plugin, the settled page is identical, and
 * nothing is warned of. `build` is given the options, or false for no plugin.
 */
export async function expectStill(browser, build, settings = {}) {
  const swapOf = ({ out }) => swapInFolder(browser, out, { screenshot: true, ...settings })
  const plain = await swapOf(await build(false))
  const built = await build(settings.options ?? {})
  const fitted = await swapOf(built)
  expect(built.warnings).toEqual([])
  expect(plain.shift).toBeGreaterThan(0.005)
  expect(fitted.shift).toBeLessThanOrEqual(plain.shift / 10)
  expect(fitted.picture.equals(plain.picture)).toBe(true)
  expect(fitted.errors).toEqual(plain.errors)
  return { ...built, swap: fitted }
}
