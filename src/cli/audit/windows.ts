import type { Measurement } from './results.ts'
import { UsageError } from '../exit.ts'

export type Viewport = Pick<Measurement, 'viewport' | 'width' | 'height'>

const DEFAULTS: Viewport[] = [
  { viewport: 'phone', width: 390, height: 844 },
  { viewport: 'laptop', width: 1280, height: 800 },
]

function parseWindow(text: string): Viewport {
  const [, width, height] = /^([1-9]\d{2,3})[x×]([1-9]\d{2,3})$/i.exec(text.trim()) ?? []
  if (width) return { viewport: `${width}x${height}`, width: Number(width), height: Number(height) }
  throw new UsageError(
    `--window takes a width and a height from 100 to 9999, such as 360x780, not "${text}".`,
  )
}

export function windowsFrom(given: string[] | undefined): Viewport[] {
  return given ? [...new Set(given)].map(parseWindow) : DEFAULTS
}
