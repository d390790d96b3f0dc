export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>()
  for (const item of items) remember(groups, keyOf(item), () => []).push(item)
  return groups
}

export function remember<Key, Value>(
  memory: Map<Key, Value>,
  key: Key,
  compute: () => NoInfer<Value>,
): Value {
  if (!memory.has(key)) memory.set(key, compute())
  return memory.get(key)!
}

export function sum<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let total = 0
  for (const item of items) total += valueOf(item)
  return total
}

/** The first of the items with the lowest score. */
export function minBy<Item>(
  items: Iterable<Item>,
  scoreOf: (item: Item) => number,
): Item | undefined {
  let best: { item: Item; score: number } | undefined
  for (const item of items) {
    const score = scoreOf(item)
    if (!best || score < best.score) best = { item, score }
  }
  return best?.item
}
