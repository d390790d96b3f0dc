// From a site to what one of its documents needs. It reads nothing and writes nothing.
import type { Edit } from '../../common/edits.ts'
import type { Asset } from '../../io/assets.ts'
import type { Site } from '../site/site.ts'
import { FILE_SCHEME } from '../../self-host/render.ts'
import { linkedStackEdits } from './linked-stacks.ts'
import { optimizeEdits } from './optimize-edits.ts'
import { fontLinkEdits, headScriptEdits, preloadEdits } from './page-edits.ts'
import { ruleEdits } from './rule-edits.ts'
import { editStacks } from './stack-edits.ts'

/** Where an edit needs the URL of an asset, its text has a reference, which `print` replaces. */
export interface Plan {
  edits: Edit[]
  assets: Asset[]
}

/** `canAddFiles` is false where the document has no way to refer to a file of ours. */
export function plan(site: Site, id: string, canAddFiles: boolean = true): Plan {
  const own = site.byDocument.get(id)
  const { kind, readOnly, isFitted } = own?.parsed.document ?? {}
  if (!own || (readOnly && !(isFitted && kind === 'html')) || kind === 'script') {
    return { edits: [], assets: [] }
  }

  const assets = new Map<string, Asset>()
  function refer(asset: Asset): string {
    assets.set(asset.name, asset)
    return FILE_SCHEME + asset.name
  }

  // Edits at the same offset come out in this order.
  const ofLoading = canAddFiles
    ? [...preloadEdits(site, own, refer), ...optimizeEdits(own, refer)]
    : []
  const edits = isFitted
    ? ofLoading
    : [
        ...(canAddFiles ? fontLinkEdits(site, own, refer) : []),
        ...ofLoading,
        ...(canAddFiles ? linkedStackEdits(site, own, refer) : []),
        ...ruleEdits(site, own, canAddFiles ? refer : undefined),
        ...editStacks(own.uses, site).edits,
        ...headScriptEdits(site, own),
      ]
  return { edits: edits.filter(({ text, end }) => text || end), assets: [...assets.values()] }
}
