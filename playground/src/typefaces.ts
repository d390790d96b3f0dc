/// <reference types="vite/client" />

export interface Typeface {
  /** Absent when the files are to say. */
  family?: string
  read: () => Promise<{ name: string; bytes: ArrayBuffer }[]>
}

const URLS = import.meta.glob<string>(
  // eslint-disable-next-line stylistic/max-len -- Vite reads the pattern as one literal.
  '../../node_modules/@fontsource/{poppins,playfair-display,lora,inter,raleway,oswald,jetbrains-mono}/files/*-latin-{400-normal,700-normal,400-italic}.woff2',
  { query: '?url', import: 'default', eager: true, exhaustive: true },
)

export const TYPEFACES: Typeface[] = [
  'Poppins',
  'Playfair Display',
  'Lora',
  'Inter',
  'Raleway',
  'Oswald',
  'JetBrains Mono',
].map(family => ({
  family,
  read: () =>
    Promise.all(
      Object.entries(URLS)
        .filter(([path]) => path.includes(`/${family.toLowerCase().replace(' ', '-')}/`))
        .map(async ([name, url]) => ({ name, bytes: await (await fetch(url)).arrayBuffer() })),
    ),
}))

export function typefaceOf(files: File[]): Typeface {
  return {
    read: () =>
      Promise.all(files.map(async file => ({ name: file.name, bytes: await file.arrayBuffer() }))),
  }
}
