import type { Compilation, Compiler, WebpackError } from 'webpack'
import type { Build, Channel, SitePass } from '../../build/index.ts'
import type { Host } from '../host.ts'

/** One compiler's build. */
export interface Session extends Host {
  compiler: Compiler
  build: Build
  /** Modules are then edited one at a time, so that hot updates carry the edits. */
  isDev: boolean
  /** In development, the last pass over each stylesheet. */
  passes: Map<string, SitePass>
}

export function errorWithoutStack(message: string): WebpackError {
  const error = new Error(`[steadyfont] ${message}`)
  return Object.assign(error, { name: 'steadyfont', stack: '' }) as WebpackError
}

export function channelOf(compilation: Compilation): Channel {
  return {
    warn: ({ message }) => compilation.warnings.push(errorWithoutStack(message)),
    fail: ({ message }) => compilation.errors.push(errorWithoutStack(message)),
    watch: (file, exists) =>
      compilation[exists ? 'fileDependencies' : 'missingDependencies'].add(file),
  }
}
