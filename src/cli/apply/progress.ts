/** Hands out the items of one step, and says how far it is if that takes long. */
export type Progress = <Item>(step: string, items: Item[]) => Iterable<Item>

const FEWEST_ITEMS = 500
const PAUSE_MS = 3000

export function createProgress(inform: (text: string) => void, now = Date.now): Progress {
  let lastSaid = now()
  return function* (step, items) {
    for (const [index, item] of items.entries()) {
      if (items.length >= FEWEST_ITEMS && now() - lastSaid >= PAUSE_MS) {
        inform(`${step}: ${index} of ${items.length} files`)
        lastSaid = now()
      }
      yield item
    }
  }
}
