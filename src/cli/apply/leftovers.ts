// What stays of earlier runs once all that is surely ours has been taken out.
import type { PendingDiagnostic } from '../../core/diagnostics/pending.ts'
import type { EditsByFile } from './edits.ts'
import type { BuiltSite, Reader } from './site.ts'
import { join } from 'node:path'
import { remember } from '../../common/collections.ts'
import { printable } from '../../common/diagnostic.ts'
import { MAX_SEARCHED_BYTES } from '../../common/limits.ts'
import { readPage } from '../../scan/html/page.ts'
import { textOf } from './edits.ts'
import { searchable } from './holdings.ts'
import { ANY_MARK, keepsOthers, markedElements } from './marks.ts'
import { kindOf } from './site.ts'

export interface Remains {
  site: BuiltSite
  /** The site with the removals made. */
  read: Reader
  removals: EditsByFile
  ownFiles: Set<string>
}

const FILE_NAME = /steadyfont-(?:apply-(?:whole-|cut-)?)?[\da-f]{10}\.\w+/g
const OVERRIDE_FACE = /@font-face\s*\{(?=[^{}]* override\b)[^{}]*\}/gi
const OVERRIDE_NAME = /,[^,;{}]{1,200} override\b(?!-)/
const REBUILD = 'build the site again, and run `apply` after any minifier'
const MOST_NAMED = 3

/** From each of our files that the site still names, to a file that names it. */
export function filesStillNamed({
  site,
  read,
  ownFiles,
}: Omit<Remains, 'removals'>): Map<string, string> {
  const named = new Map<string, string>()
  if (ownFiles.size === 0) return named
  const holders = new Set([...site.files.keys()].filter(name => !ownFiles.has(name)))
  for (const holder of holders) {
    if (kindOf(holder) === 'other' || site.files.get(holder)!.size > MAX_SEARCHED_BYTES) continue
    const bytes = read(holder)
    const text = searchable(bytes)?.text ?? bytes.toString('latin1')
    for (const name of text.match(FILE_NAME) ?? []) {
      if (!ownFiles.has(name) || named.has(name)) continue
      named.set(name, holder)
      // A stylesheet of ours that stays may name a font of ours.
      holders.add(name)
    }
  }
  return named
}

function diagnostic(
  site: BuiltSite,
  name: string,
  level: PendingDiagnostic['level'],
  text: string,
): PendingDiagnostic {
  const position = { file: join(site.root, name), offset: 0 }
  return { code: 'edits-not-removed', level, message: printable(text), position }
}

function listOf(names: string[]): string {
  const more = names.length - MOST_NAMED
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '')
}

/** A person's own override seldom has all of these. */
function looksGenerated(face: string): boolean {
  const descriptors = ['unicode-range', 'size-adjust', 'line-gap-override']
  return descriptors.every(name => face.includes(name)) || /url\(["']?data:/.test(face)
}

type Leftover = 'between' | 'mark' | 'element' | 'faces' | 'names'

const MESSAGES: Record<Leftover, [PendingDiagnostic['level'], (files: string) => string]> = {
  between: [
    'advice',
    files =>
      `Rules that \`apply\` did not write stood between its marks in ${files}, and were kept. ` +
      'An override with a face of your own gets none of ours: delete that face to have it fitted.',
  ],
  mark: [
    'warning',
    files =>
      `One of a pair of \`apply\`'s marks is missing in ${files}, so the rules beside the other ` +
      'were not taken out. Delete that mark and the override faces, or build the site again.',
  ],
  element: [
    'advice',
    files =>
      `A <style data-steadyfont> in ${files} has changed since \`apply\` wrote it, and was not ` +
      `taken out. Delete it yourself, or ${REBUILD}.`,
  ],
  faces: [
    'advice',
    files =>
      `The override faces in ${files} have no marks, and were not taken out. That is right if ` +
      `they are yours or the plugin's. If an earlier run wrote them, ${REBUILD}.`,
  ],
  names: [
    'advice',
    files =>
      `Overrides' names in the stacks of ${files} have no marks, and were not taken out. They ` +
      `do no harm. If an earlier run wrote them and they are to go, ${REBUILD}.`,
  ],
}

async function leftoverIn(name: string, remains: Remains): Promise<Leftover | undefined> {
  const { site, read, removals } = remains
  if (removals.byName.get(name)?.changes.some(keepsOthers)) return 'between'
  const text = textOf(name, read)
  if (!/steadyfont| override/.test(text)) return undefined
  const page = site.documents.get(name) === 'page' ? await readPage(text) : undefined
  const spans = page ? [...page.blocks, ...page.attributes] : [{ start: 0, end: text.length }]
  const css = spans.map(({ start, end }) => text.slice(start, end)).join(';')
  if (ANY_MARK.test(css)) return 'mark'
  if (page && markedElements(text).some(([, tag]) => tag === 'style')) return 'element'
  if (css.match(OVERRIDE_FACE)?.some(looksGenerated)) return 'faces'
  return css.includes(' override') && OVERRIDE_NAME.test(css) ? 'names' : undefined
}

/** A document that `hasMessage` already gets no second one. */
export async function findLeftovers(
  remains: Remains,
  named: Map<string, string>,
  hasMessage: (name: string) => boolean,
  isUndo: boolean,
): Promise<PendingDiagnostic[]> {
  const { site, ownFiles, removals } = remains
  const files = new Map<Leftover, string[]>()
  for (const name of site.documents.keys()) {
    const kind = !ownFiles.has(name) && !hasMessage(name) && (await leftoverIn(name, remains))
    if (kind) remember(files, kind, () => []).push(name)
  }
  // A new run would add the same names, and with no sign of an earlier one they are the author's.
  if (!isUndo || removals.byName.size === 0) files.delete('names')
  const diagnostics = [...files].map(([kind, names]) => {
    const [level, describe] = MESSAGES[kind]
    return diagnostic(site, names[0], level, describe(listOf(names)))
  })

  const kept = [...named].filter(([, holder]) => !hasMessage(holder))
  if (kept.length === 0) return diagnostics
  const [[, holder]] = kept
  const message =
    `An earlier run's ${listOf(kept.map(([name]) => name))} could not be taken out, since ` +
    `${holder} still has a reference without \`apply\`'s marks. To start afresh, ${REBUILD}.`
  return [diagnostic(site, holder, 'warning', message), ...diagnostics]
}
