import type { Options } from '../options/types.ts'
import type { Cache } from '../sources/cache.ts'
import type { Project } from '../sources/locate.ts'

/** What every step of one build works with. */
export interface Context {
  options: Options
  project: Project
  cache: Cache
}
