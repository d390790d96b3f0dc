import type { Code } from '../common/diagnostic.ts'
import type { Category, FontCopy, OverrideFace, TrimEdge } from '../common/faces.ts'
import type { Problem } from '../common/problem.ts'
import type { Range } from '../common/ranges.ts'

export type MetricsSource = 'file' | 'database' | 'download'

export interface Failure {
  code: Code
  /** The file or URL at fault. */
  name: string
  cause: string
  remedy: string
  /** The database stood in for the file. */
  usedDatabase?: boolean
  /** It may be this machine's alone, or be no fault of this family's, and so is only advice. */
  isAdvice?: boolean
}

export interface FamilyResult {
  faces: OverrideFace[]
  sources: MetricsSource[]
  failures: Failure[]
  /** What the report should say, though it is worth no warning. */
  notes?: string[]
  /** For the exact fit. The budget decides which are used. */
  copies?: FontCopy[]
  /** Characters that are worth fitting, and that may be in files not yet read. */
  wanted?: Range[]
  category?: Category
  /** Text that is trimmed to one of these still changes height, unless a copy draws it. */
  unfittedEdges?: TrimEdge[]
  isIcons?: boolean
  /** Each face's first file was measured without a failure, so equal files give an equal result. */
  isReusable?: boolean
}

const MAX_NAMED_FILES = 4

export function failureOf(code: Code, name: string, { message, remedy }: Problem): Failure {
  return { code, name, cause: message, remedy }
}

/** One message for a family, however many of its files failed. */
export function describeFailures(family: string, failures: Failure[]): string {
  const causes = [...new Set(failures.map(({ name, cause }) => `${name}: ${cause}`))]
  const named = causes.slice(0, MAX_NAMED_FILES)
  if (causes.length > named.length) named.push(`and ${causes.length - named.length} more`)
  const remedies = new Set(failures.map(({ remedy }) => remedy))
  const opening = failures.every(failure => failure.usedDatabase)
    ? `"${family}" was fitted from the database, since its file could not be used`
    : `Cannot fit "${family}"`
  return `${opening} (${named.join('; ')}). ${[...remedies].join(' ')}`
}
