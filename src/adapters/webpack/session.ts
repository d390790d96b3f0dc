import type { Compilation, Compiler, WebpackError } from 'webpack'
import type { Build } from '../../core/drivers/build.ts'
import type { Logger } from '../../core/diagnostics/logger.ts'
import type { Instance } from '../instance.ts'
import { NAME } from '../instance.ts'

/** One compiler's build. */
export interface Session extends Instance {
  compiler: Compiler
  build: Build
  isServer: boolean
}

export function errorWithoutStack(text: string): WebpackError {
  const error = new Error(`[${NAME}] ${text}`)
  return Object.assign(error, { name: NAME, stack: '' }) as WebpackError
}

export function loggerOf(compilation: Compilation, { framework }: Session): Logger {
  const logger = compilation.compiler.getInfrastructureLogger(NAME)
  return {
    warn: ({ text }) => compilation.warnings.push(errorWithoutStack(text)),
    fail: ({ text }) => compilation.errors.push(errorWithoutStack(text)),
    inform: framework.inform ?? (text => logger.info(text)),
    watch: (file, exists) =>
      compilation[exists ? 'fileDependencies' : 'missingDependencies'].add(file),
  }
}
