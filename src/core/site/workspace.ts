import type { Context, Memory } from '../../families/context.ts'
import type { Options } from '../../options/types.ts'
import type { Optimizer, SiteTexts } from '../../optimize/index.ts'
import type { Ledger } from '../../optimize/ledger.ts'
import type { Delivery } from '../../self-host/index.ts'
import type { ServedFamily } from '../../self-host/serve-family.ts'
import type { BuildProject } from '../documents/project.ts'
import type { Source } from '../documents/source.ts'
import type { Linked } from './links.ts'
import { once } from '../../common/collections.ts'
import { createContext } from '../../families/context.ts'
import { createLedger } from '../../optimize/ledger.ts'
import { parseDocument } from '../documents/document.ts'
import { openSource } from '../documents/source.ts'
import { declaredByLinks } from './links.ts'

/** What the steps of one build share, until files change and it starts again. */
export interface Workspace extends Context {
  project: BuildProject
  source: Source
  /** The fonts and files that have had their message. */
  logged: Set<string>
  /** The last summary and report. A rebuild repeats neither. */
  printed: { summary?: string; report?: string }
  /** The code for `fonts` and `autoFonts`, which is loaded on first use. */
  delivery: () => Promise<Delivery>
  /** The same for `optimize`, and what that has done. */
  optimizer: () => Promise<Optimizer>
  ledger: Ledger
  /** The fonts that a server's templates link to. */
  linkedByTemplates: () => Promise<Linked>
}

export function createWorkspace(
  options: Options,
  project: BuildProject,
  memory: Memory,
  printed: Workspace['printed'],
): Workspace {
  const withoutSource = createContext(options, project, memory)
  // The output must be the same whether the `lock` folder is full or empty.
  const outputFolders = [project.outputFolders ?? [], withoutSource.lock?.folder ?? []].flat()
  const source = openSource({ ...project, outputFolders })
  const context = { ...withoutSource, iconWords: source.iconWords }
  const ledger = createLedger()
  const texts: SiteTexts = {
    *ofSite() {
      if (!project.builtFiles) yield* source.contents()
      yield* project.shippedTexts?.() ?? []
    },
    ofSource: () => source.contents(true),
    editsPages: project.head === 'build' || Boolean(project.builtFiles),
  }
  return {
    ...context,
    ledger,
    optimizer: once(async () =>
      (await import('../../optimize/index.ts')).createOptimizer(context, texts, ledger),
    ),
    project,
    source,
    logged: new Set(),
    printed,
    delivery: once(async () => (await import('../../self-host/index.ts')).createDelivery(context)),
    linkedByTemplates: once(async () =>
      declaredByLinks(await Promise.all(source.templates().map(parseDocument)), context),
    ),
  }
}

/** The families of the `fonts` option. Rejects if one cannot be had. */
export async function servedFamilies({ options, delivery }: Workspace): Promise<ServedFamily[]> {
  return options.fonts?.length ? (await delivery()).declared() : []
}
