import type { Context } from '../adapters/next/loader-options.ts'
import { editsFor } from '../adapters/next/loader.ts'
import { applyEdits } from '../common/edits.ts'
import { extendMap } from '../common/source-maps.ts'

/** Not public: `withSteadyfont` gives it to Turbopack. */
export default function loader(this: Context, text: string, map?: string): void {
  const done = this.async()
  const edit = async (): Promise<[string, unknown]> => {
    const edits = await editsFor(this, text)
    if (edits.length === 0) return [text, map]
    return [applyEdits(text, edits), await extendMap(map, text, edits, this.resourcePath)]
  }
  edit().then(([code, edited]) => done(null, code, edited as never), done)
}
