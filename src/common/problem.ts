/** Bad input that the user can mend. Anything else that is thrown is a bug. */
export class Problem extends Error {
  readonly remedy: string

  constructor(cause: string, remedy: string) {
    super(cause)
    this.remedy = remedy
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** Puts the name of the file at fault before the cause. */
export function withFileName<Result>(name: string, action: () => Result): Result {
  function rethrow(error: unknown): never {
    throw error instanceof Problem ? new Problem(`${name}: ${error.message}`, error.remedy) : error
  }
  try {
    const result = action()
    return result instanceof Promise ? (result.catch(rethrow) as Result) : result
  } catch (error) {
    return rethrow(error)
  }
}
