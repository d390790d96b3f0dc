import { mean } from '../swap.js'
import { GROUPS } from './builds.js'

/** Joins each figure of several visits or runs into one. */
export function combine(results, join) {
  const joined = title => Number(join(results.map(({ figures }) => figures[title])).toFixed(1))
  return Object.fromEntries(Object.keys(results[0].figures).map(title => [title, joined(title)]))
}

/** The mean of each contender, over the templates that all of them could build. */
function printTable(title, runs, names) {
  const runsOf = name => runs.filter(run => run.name === name)
  const isBuiltByAll = ({ template }) =>
    names.every(name => runsOf(name).some(run => run.template === template))
  const shared = names.map(name => [name, runsOf(name).filter(isBuiltByAll)])
  const count = shared[0]?.[1].length
  if (!count) return
  console.log(`${title}: ${count} templates`)
  console.table(Object.fromEntries(shared.map(([name, some]) => [name, combine(some, mean)])))
}

function printGroup(title, runs, group) {
  const countOf = name => runs.filter(run => run.name === name).length
  const present = Object.keys(group).filter(countOf)
  const most = Math.max(...present.map(countOf))
  const complete = present.filter(name => countOf(name) === most)
  printTable(title, runs, complete)
  // One that failed somewhere gets a table of its own, so that it shortens no other.
  for (const name of present.filter(each => !complete.includes(each))) {
    printTable(`${title}, where ${name} works`, runs, [...complete, name])
  }
}

export function printTables(runs) {
  const sets = [...new Set(runs.map(run => run.template.set))]
  for (const set of sets.length > 1 ? [...sets, 'all'] : sets) {
    const some = runs.filter(run => [run.template.set, 'all'].includes(set))
    for (const [title, group] of Object.entries(GROUPS)) printGroup(`${title}, ${set}`, some, group)
  }
}
