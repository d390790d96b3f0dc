// The height of a line, which each platform takes from other fields.
import type { VerticalMetrics } from '../../common/faces.ts'

/** Linux and Android agree with Windows if the font asks for its typographic metrics. */
export type PlatformMetrics = Record<'macos' | 'windows' | 'android', VerticalMetrics>

const USE_TYPO_METRICS = 0x80

function heightOf({ ascent, descent }: VerticalMetrics): number {
  return ascent + descent
}

/** Whatever signs the font gives them. */
export function inEms(lengths: VerticalMetrics, unitsPerEm: number): VerticalMetrics {
  return {
    ascent: Math.max(0, lengths.ascent) / unitsPerEm,
    descent: Math.abs(lengths.descent) / unitsPerEm,
    lineGap: Math.max(0, lengths.lineGap) / unitsPerEm,
  }
}

/** `change` gives what a variable font adds to a metric, by its tag. */
export function readVertical(
  hhea: DataView,
  os2: DataView | undefined,
  unitsPerEm: number,
  change: (tag: string) => number,
): PlatformMetrics {
  function metricsAt(table: DataView, at: number): VerticalMetrics {
    const ascent = table.getInt16(at) + change('hasc')
    const descent = table.getInt16(at + 2) + change('hdsc')
    return inEms({ ascent, descent, lineGap: table.getInt16(at + 4) + change('hlgp') }, unitsPerEm)
  }

  const apple = metricsAt(hhea, 4)
  if (!os2) return { macos: apple, windows: apple, android: apple }

  const typographic = metricsAt(os2, 68)
  const ascent = os2.getUint16(74) + change('hcla')
  const descent = os2.getUint16(76) + change('hcld')
  const clipping = inEms({ ascent, descent, lineGap: 0 }, unitsPerEm)
  const macos = [apple, typographic].find(heightOf) ?? clipping
  if (os2.getUint16(62) & USE_TYPO_METRICS && heightOf(typographic)) {
    return { macos, windows: typographic, android: typographic }
  }
  // Windows adds whatever of hhea's line height its own ascent and descent leave over.
  const lineGap = Math.max(0, heightOf(apple) + apple.lineGap - heightOf(clipping))
  return { macos, windows: { ...clipping, lineGap }, android: macos }
}
