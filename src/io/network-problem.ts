import { Problem } from '../common/problem.ts'

const REMEDY = 'Check the address and the network, or keep a copy of the font in the project.'
// Google Fonts answers 400 for a family or a weight that it does not have.
const GONE = [400, 404, 410]

export class NetworkProblem extends Problem {
  /** The server's own. A proxy's refusal has none. */
  status?: number
  /** Nothing answered, as on a machine with no network. */
  isOffline = false
  isTimeout = false
  /** Present when another try may help. */
  retryInMs?: number

  constructor(cause: string, { remedy = REMEDY, ...facts }: Partial<NetworkProblem> = {}) {
    super(cause, remedy)
    Object.assign(this, facts)
  }
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof NetworkProblem ? error.status : undefined
}

/** The server says that there is no such thing, and would say so to anyone. */
export function isGone(error: unknown): boolean {
  return GONE.includes(statusOf(error)!)
}

export function isOffline(error: unknown): boolean {
  return error instanceof NetworkProblem && error.isOffline
}
