export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>()
  for (const item of items) remember(groups, keyOf(item), () => []).push(item)
  return groups
}

export function remember<Key, Value>(
  memory: Map<Key, Value> | WeakMap<Key & object, Value>,
  key: Key,
  compute: () => NoInfer<Value>,
): Value {
  const map = memory as Map<Key, Value>
  if (!map.has(key)) map.set(key, compute())
  return map.get(key)!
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

/** The last of some items, sorted by `start`, that starts at or before `offset`. */
export function lastStartingBy<Item extends { start: number }>(
  items: Item[],
  offset: number,
): Item | undefined {
  let low = 0
  let high = items.length
  while (low < high) {
    const middle = (low + high) >> 1
    if (items[middle].start <= offset) low = middle + 1
    else high = middle
  }
  return items[low - 1]
}

/** Computes on the first call, and gives the same result after that. */
export function once<Value>(compute: () => Value): () => Value {
  let result: { value: Value } | undefined
  return () => (result ??= { value: compute() }).value
}
