// What a site's own CSS does that undoes the fit of a font.
import type { Position } from '../../common/diagnostic.ts'
import type { TrimEdge } from '../../common/faces.ts'
import type { FittedFamily } from '../../families/fit-declared.ts'
import type { Declaration, Stylesheet } from '../../scan/css/stylesheet.ts'
import type { Use } from '../site/outline.ts'
import type { Site } from '../site/site.ts'
import type { Overview } from './overview.ts'
import type { PendingDiagnostic } from './pending.ts'
import { groupBy } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { loadingClassOf } from '../../scan/css/loading-class.ts'
import { positionIn } from '../documents/document.ts'
import { fitsIn } from './overview.ts'

interface Trim {
  sheet: Stylesheet
  declaration: Declaration
  edge: TrimEdge
  position: Position
}

function loadingClassAdvice(family: string, uses: Use[], isComplete: boolean): PendingDiagnostic[] {
  // A script that only names the font is most likely the one that waits for it.
  const stacks = uses.filter(({ inCss, isEdited }) => inCss ?? isEdited)
  const classes = stacks.map(
    ({ inCss }) => inCss && loadingClassOf(inCss.part.sheet.css, inCss.mention.declaration.rule),
  )
  if (stacks.length === 0 || !classes.every(Boolean)) return []
  const message =
    `"${family}" is named only under ${classes[0]}, so its fitted fallback is not drawn while it ` +
    'loads, and the page moves when the class is set. The class is no longer needed: take it ' +
    'out of the selector, and give the font `font-display: swap`.'
  const summary = `named only under ${classes[0]}`
  const details = { family, position: stacks[0].position, summary, isForReportOnly: !isComplete }
  return [{ code: 'font-loading-class', level: 'advice', message, ...details }]
}

function trimsIn({ documents }: Site): Trim[] {
  return documents.flatMap(({ document, parts }) =>
    parts.flatMap(({ sheet, offset }) =>
      sheet.trims.flatMap(declaration => {
        const value = sheet.css.slice(declaration.start, declaration.end).toLowerCase()
        const edge = /(?<![\w-])(?:cap|ex)(?![\w-])/.exec(value)?.[0] as TrimEdge | undefined
        const position = positionIn(document, offset + declaration.start)
        return edge ? [{ sheet, declaration, edge, position }] : []
      }),
    ),
  )
}

/** A rule that sets no font of its own may trim text in any. */
function mayTrim({ sheet, declaration: { rule } }: Trim, uses: Use[]): boolean {
  const setsFont = sheet.declarations.some(
    each => each.rule === rule && sheet.stackOf(each)?.variables.length === 0,
  )
  return uses.some(({ inCss }) => !setsFont || inCss?.mention.declaration.rule === rule)
}

function trimAdvice(fit: FittedFamily, uses: Use[], trims: Trim[]): PendingDiagnostic[] {
  const { declared, faces, unfittedEdges = [] } = fit
  const hasCopy = faces.some(({ source }) => 'dataUrl' in source && !source.isForWebKit)
  const trim = trims.find(each => unfittedEdges.includes(each.edge) && mayTrim(each, uses))
  if (!trim || hasCopy) return []
  const { declaration, edge, position } = trim
  const { family } = declared
  const letters = edge === 'cap' ? 'capitals' : 'lower case'
  const message =
    `\`${declaration.property}\` trims text to the height of its ${letters}, which the fallback ` +
    `for "${family}" cannot match, so trimmed text changes height when the font loads. Use ` +
    `\`fit: 'exact'\`, or trim to \`text\` in place of \`${edge}\`.`
  const summary = `${declaration.property} trims it to ${edge}`
  return [{ code: 'text-box-trim', level: 'advice', message, family, position, summary }]
}

export function adviceOnStyles(sites: Site[], { uses, isComplete }: Overview): PendingDiagnostic[] {
  const usesOf = groupBy(uses, ({ key }) => key)
  const trims = sites.flatMap(trimsIn)
  const fitted = fitsIn(sites).filter(({ faces }) => faces.length > 0)
  const distinct = new Map(fitted.map(fit => [fit.declared.family + fit.unfittedEdges, fit]))
  return [...distinct.values()].flatMap(fit => {
    const { family } = fit.declared
    const own = usesOf.get(familyKey(family)) ?? []
    return [...loadingClassAdvice(family, own, isComplete), ...trimAdvice(fit, own, trims)]
  })
}
