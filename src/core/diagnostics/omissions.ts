// Tells the user what `optimize` could not do.
import type { Problem } from '../../common/problem.ts'
import type { Omission } from '../site/optimize/types.ts'
import type { Site } from '../site/site.ts'
import type { Workspace } from '../site/workspace.ts'
import type { PendingDiagnostic } from './pending.ts'
import { groupBy } from '../../common/collections.ts'

const NOT_HERE: PendingDiagnostic = {
  code: 'not-optimized',
  level: 'advice',
  message:
    '`optimize` does nothing in this kind of build, which does not show a whole site. Run ' +
    '`steadyfont apply --optimize` on the built folder instead.',
}

const openingFor = (url: string): string => `Visitors still get ${url} from that host, since`

export function downloadFault(url: string, { message: cause, remedy }: Problem): PendingDiagnostic {
  const message = `${openingFor(url)} it could not be self-hosted (${cause}). ${remedy}`
  return { code: 'not-self-hosted', level: 'warning', message }
}

function describe(omission: Omission): Pick<PendingDiagnostic, 'code' | 'level' | 'message'> {
  if (omission.kind === 'face-not-editable') {
    const message =
      `\`optimize\` leaves "${omission.family}" as it is, since its rules are in a script or in ` +
      'a file that this build cannot change. Move them to a stylesheet that the site imports.'
    return { code: 'not-optimized', level: 'advice', message }
  }
  if (omission.kind === 'policy') {
    const { directive } = omission
    const loss = directive === 'font-src' ? 'adds no font file' : 'self-hosts no stylesheet'
    const message =
      `\`optimize\` ${loss}, since this content security policy would refuse it. Allow the ` +
      `site's own files in \`${directive}\`, as with 'self'.`
    return { code: 'not-optimized', level: 'advice', message }
  }

  if (omission.kind === 'void-import') {
    const message =
      `\`optimize\` leaves the import of ${omission.url} as it is. Under style-loader, browsers ` +
      'ignore an import that has a condition or a layer. Take that off to load its fonts.'
    return { code: 'not-optimized', level: 'advice', message }
  }
  if (omission.kind === 'download') return downloadFault(omission.url, omission.problem)
  const rest = {
    'link-in-script':
      'a script or a template adds the link. Write its URL out in a <link> with no `integrity`, ' +
      'or in an @import in a stylesheet.',
    'link-not-editable':
      'this build cannot change this file. Move the link to a stylesheet that the site imports.',
    'base-unknown':
      "a script carries this stylesheet, and the site's path is not known. Set " +
      "`output.publicPath`, such as '/', or extract the CSS.",
  }[omission.kind]
  return {
    code: 'not-self-hosted',
    level: 'advice',
    message: `${openingFor(omission.url)} ${rest}`,
  }
}

/** A link that every page has gets one message. */
export function omissionsIn({ optimized }: Site): PendingDiagnostic[] {
  const all = (optimized?.omissions ?? []).map((each): PendingDiagnostic => {
    const diagnostic = describe(each)
    return { ...diagnostic, position: each.position, topic: diagnostic.message }
  })
  return [...groupBy(all, ({ topic }) => topic).values()].map(([first]) => first)
}

export function adviceOnOptimize({ options, project }: Workspace): PendingDiagnostic[] {
  return options.optimize && project.optimizes === undefined ? [NOT_HERE] : []
}
