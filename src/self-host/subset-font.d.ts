declare module 'subset-font' {
  export default function subsetFont(
    font: Buffer,
    text: string | undefined,
    options: {
      targetFormat?: string
      keepAllGlyphs?: boolean
      variationAxes?: Record<string, number | { min: number; max: number }>
      preserveNameIds?: number[]
    },
  ): Promise<Buffer>
}
