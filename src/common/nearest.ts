function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])))
    }
    row = next
  }
  return row[b.length]
}

/** The candidates that `word` may be a slip for, nearest first. */
export function nearestWords(
  word: string,
  candidates: readonly string[],
  tolerance: number = Math.max(2, word.length / 3),
): string[] {
  const distanceTo = (name: string): number => editDistance(word.toLowerCase(), name.toLowerCase())
  const near = candidates.filter(candidate => distanceTo(candidate) <= tolerance)
  return near.sort((a, b) => distanceTo(a) - distanceTo(b))
}
