import type { PageFace, TextElement } from './in-page.ts'
import type { Finding } from './results.ts'
import { familyNameOf, readTokens, splitAtCommas } from '../../scan/css/tokens.ts'
import { familyKey } from '../../common/faces.ts'

/** What drew an element while the fonts were held back. */
export interface Drawing {
  /** The installed font that drew most of it. */
  familyName: string
  /** The entries of its stack that drew any of it. */
  entries: string[]
}

export interface Diagnosis {
  font: string
  overrideRendered: boolean | null
  finding?: Finding
}

const OVERRIDE_NAME = /override|fallback/i

function failedToLoad(faces: PageFace[]): boolean {
  return (
    !faces.some(face => face.status === 'loaded') && faces.some(face => face.status === 'error')
  )
}

/** `held` are the page's faces while its fonts are held back, and `settled` the same afterwards. */
export function diagnose(
  element: TextElement,
  drawing: Drawing | undefined,
  held: PageFace[],
  settled: PageFace[],
): Diagnosis {
  const stack = splitAtCommas(readTokens(element.stack)).flatMap(
    tokens => familyNameOf(tokens) ?? [],
  )
  const facesOf = (name: string, faces: PageFace[] = held): PageFace[] =>
    faces.filter(face => familyKey(face.family) === familyKey(name))
  const isWebFont = (name: string): boolean => facesOf(name).some(face => face.status === 'loading')
  const family = stack.find(isWebFont)
  if (!family) return { font: stack[0] ?? element.stack, overrideRendered: null }

  const later = stack.slice(stack.indexOf(family) + 1).filter(name => !isWebFont(name))
  const override = later.find(name => facesOf(name).some(face => face.adjusted))
  const overrideRendered =
    override !== undefined &&
    Boolean(drawing?.entries.some(entry => familyNameOf(readTokens(entry)) === override))
  const report = (kind: Finding['kind'], message: string): Diagnosis => ({
    font: family,
    overrideRendered,
    finding: { kind, family, selector: element.selector, message },
  })

  const neverSwaps = facesOf(family).every(face => face.isOptional)
  if (neverSwaps) return { font: family, overrideRendered }
  if (failedToLoad(facesOf(family, settled))) {
    return report(
      'font-failed',
      `"${family}" did not load, so its shift could not be measured. Check the URL in its ` +
        `@font-face rule, and the server's CORS headers.`,
    )
  }
  if (overrideRendered) return { font: family, overrideRendered }
  if (override && failedToLoad(facesOf(override))) {
    return report(
      'local-failed',
      `No local() font of "${override}" loads on this machine. Give local() the full and ` +
        `PostScript names of a font that is installed, ` +
        "or leave steadyfont's `fallbacks` at its default. On Linux, install the Liberation fonts.",
    )
  }
  if (override) {
    return report(
      'not-rendered',
      `"${override}" is in the stack, but ${drawing?.familyName ?? 'another font'} drew the ` +
        `text. Put it directly after "${family}", and check that it covers these characters.`,
    )
  }

  const unused = held.find(
    face =>
      face.adjusted &&
      !isWebFont(face.family) &&
      familyKey(face.family).startsWith(familyKey(family)) &&
      OVERRIDE_NAME.test(face.family),
  )?.family
  if (unused) {
    return element.inline
      ? report(
          'stack-from-script',
          `A stack set from JavaScript or in a style attribute names "${family}" without ` +
            `"${unused}". Add it there, or set a class or a custom property instead.`,
        )
      : report(
          'not-in-stack',
          `A stack names "${family}" without "${unused}", so it comes from CSS that the ` +
            `build did not see, such as CSS-in-JS or a public file. Add it there.`,
        )
  }
  const dangling = later.find(name => OVERRIDE_NAME.test(name))
  return dangling
    ? report(
        'no-faces',
        `The stack names "${dangling}", but the page has no such faces. If "${family}" is ` +
          `loaded outside your CSS, list it in steadyfont's \`external\` option.`,
      )
    : report(
        'no-override',
        `"${family}" has no fitted fallback. Add steadyfont to the build, or paste in what ` +
          `\`steadyfont css\` prints for it.`,
      )
}
