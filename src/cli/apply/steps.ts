// Puts the changes to a site in such an order that the site works after each of them.
import type { Outcome } from './outcome.ts'
import type { BuiltSite, Kind, Reader } from './site.ts'
import { COMPRESSIONS } from '../../io/compression.ts'
import { kindOf } from './site.ts'

export interface Step {
  name: string
  /** With none, the file is removed. */
  content?: () => Uint8Array
}

// A list of hashes must have the new one before the file that it guards is replaced.
const ORDER: Kind[] = ['other', 'page', 'script', 'stylesheet']

function inOrder(names: Iterable<string>): string[] {
  const all = [...new Set(names)].sort()
  return ORDER.flatMap(kind => all.filter(name => kindOf(name) === kind))
}

function withCompressedCopies({ name, content }: Step, { files, read }: BuiltSite): Step[] {
  const kept = Object.entries(COMPRESSIONS).filter(([suffix]) => files.has(name + suffix))
  const copies = kept.map(([suffix, compression]) => {
    const copy = name + suffix
    return { name: copy, content: content && (() => compression!.pack(content(), read(copy))) }
  })
  return files.get(name)?.packedAs ? copies : [{ name, content }, ...copies]
}

export function stepsTo(outcome: Outcome, site: BuiltSite): Step[] {
  const { original, final, newFiles, oldFiles } = outcome
  const differs = (name: string, a: Reader, b: Reader): boolean => !a(name).equals(b(name))
  const changing = new Set<string>()
  const touched = inOrder([...original.changed, ...final.changed])
  for (const name of site.progress('Comparing', touched)) {
    if (differs(name, site.read, final.read)) changing.add(name)
  }

  // A list of hashes never has those of two runs, but always has the original's. So a file that
  // such a list guards goes back to its original first.
  const { guarded } = original.holdings
  const needsDetour = [...guarded].some(name => changing.has(name))
  const back = inOrder([...(needsDetour ? guarded : []), ...(final === original ? changing : [])])
  const restored = back.filter(name => differs(name, site.read, original.read)).reverse()
  const isRestored = new Set(restored)
  const forward = inOrder([...changing, ...restored]).filter(
    name => !isRestored.has(name) || differs(name, original.read, final.read),
  )

  const isThere = (name: string, bytes: Uint8Array): boolean =>
    site.files.has(name) && site.read(name).equals(bytes)
  const added = [...newFiles].filter(([name, bytes]) => !isThere(name, bytes))
  const steps: Step[] = [
    ...added.map(([name, bytes]) => ({ name, content: () => bytes })),
    ...restored.map(name => ({ name, content: () => original.read(name) })),
    ...forward.map(name => ({ name, content: () => final.read(name) })),
    ...oldFiles.map(name => ({ name })),
  ]
  return steps.flatMap(step => withCompressedCopies(step, site))
}
