import type { PageFace, TextElement } from './in-page.ts'
import type { Finding } from './results.ts'
import { isNamedForIcons, isNamedForSymbols } from '../../scan/css/family-names.ts'
import { familyNameOf, readTokens, splitAtCommas } from '../../scan/css/tokens.ts'
import { familyKey } from '../../common/faces.ts'

/** What drew an element while the fonts were held back. */
export interface Drawing {
  /** The font that drew most of it. */
  familyName: string
  /** That is no system font, but one of the page's own. */
  isCopy: boolean
  /** The entries of its stack that drew any of it. */
  entries: string[]
}

export interface Diagnosis {
  font: string
  overrideRendered: boolean | null
  finding?: Finding
}

export interface PageFaces {
  /** While the fonts are held back, and afterwards. */
  held: PageFace[]
  settled: PageFace[]
  hasOverrides: boolean
}

const OVERRIDE_NAME = /override|fallback/i

function failedToLoad(faces: PageFace[]): boolean {
  return (
    !faces.some(face => face.status === 'loaded') && faces.some(face => face.status === 'error')
  )
}

const ASK_FOR_REPORT = 'Build with `report: true` in its options, or `--report`, to see why.'

function withoutStandIn(family: string, hasOverrides: boolean): string {
  const remedy = hasOverrides
    ? `steadyfont made none. ${ASK_FOR_REPORT} Or give each icon a width in CSS.`
    : 'Add steadyfont to the build, or give each icon a width in CSS.'
  return `The icon font "${family}" has no stand-in to keep its room while it loads. ${remedy}`
}

function withoutOverride(family: string, hasOverrides: boolean): string {
  const remedy = hasOverrides
    ? `steadyfont fitted other fonts here, but not this one. ${ASK_FOR_REPORT}`
    : 'Add steadyfont to the build, or run `steadyfont apply` on the built site.'
  return `"${family}" has no fitted fallback. ${remedy}`
}

export function diagnose(
  element: TextElement,
  drawing: Drawing | undefined,
  { held, settled, hasOverrides }: PageFaces,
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
  const isIcon = element.isIcon || isNamedForSymbols(family)
  const override = later.find(name => facesOf(name).some(face => face.adjusted))
  const draws = (name: string | undefined): boolean =>
    Boolean(name && drawing?.entries.some(entry => familyNameOf(readTokens(entry)) === name))
  const isStandIn = (name: string): boolean =>
    OVERRIDE_NAME.test(name) && facesOf(name).some(face => face.status === 'loaded')
  const overrideRendered = isIcon ? later.some(isStandIn) : draws(override)
  const report = (kind: Finding['kind'], message: string): Diagnosis => ({
    font: family,
    overrideRendered,
    finding: { kind, family, selector: element.selector, message },
  })

  const noFinding = { font: family, overrideRendered }
  const neverSwaps = facesOf(family).every(face => face.isOptional)
  if (neverSwaps) return noFinding
  if (failedToLoad(facesOf(family, settled))) {
    return report(
      'font-failed',
      `"${family}" did not load, so its shift could not be measured. Check the URL in its ` +
        `@font-face rule, and the server's CORS headers.`,
    )
  }
  if (overrideRendered) return noFinding
  // Maths and emoji fonts are never fitted, so there is nothing to advise.
  if (isIcon && !element.isIcon && !isNamedForIcons(family)) return noFinding
  if (isIcon) return report('icon-font', withoutStandIn(family, hasOverrides))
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
    : report('no-override', withoutOverride(family, hasOverrides))
}
