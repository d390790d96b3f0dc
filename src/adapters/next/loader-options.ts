// Options reach Turbopack's loader processes as JSON. Where that cannot hold them, such a process
// runs the Next config itself, and hears them from the wrapper.
import type { LoaderContext } from 'webpack'
import type { Options } from '../../options/types.ts'
import type { Serving } from './project.ts'
import { channel } from 'node:diagnostics_channel'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { remember } from '../../common/collections.ts'
import { keyOfOptions } from '../salt.ts'

interface LoaderOptions {
  /** Turbopack's cache goes by this. */
  key: string
  options?: Options
  serving: Serving
}

export type Context = LoaderContext<LoaderOptions>
type LoadConfig = (phase: string, root: string, how: object) => Promise<unknown>

const FROM_WRAPPER = channel('steadyfont:next-options')
// A process runs a config only once.
const heard = new Map<string, Promise<Options>>()

export function sendOptions(options: Options): Omit<LoaderOptions, 'serving'> {
  FROM_WRAPPER.publish(options)
  const key = keyOfOptions(options)
  const asJson = JSON.parse(JSON.stringify(options)) as Options
  return isDeepStrictEqual(asJson, options) ? { key, options: asJson } : { key }
}

async function hearFromConfig(key: string, { rootContext: root, mode }: Context): Promise<Options> {
  const sent: Options[] = []
  FROM_WRAPPER.subscribe(options => sent.push(options as Options))
  const require = createRequire(join(root, 'package.json'))
  const loadConfig: LoadConfig = require('next/dist/server/config').default
  const phase = mode === 'development' ? 'phase-development-server' : 'phase-production-build'
  await loadConfig(phase, root, { silent: true })

  const options = sent.find(each => keyOfOptions(each) === key) ?? sent.at(-1)
  if (options) return options
  throw new Error(
    '[steadyfont] Turbopack could not be given an option that is a function. Build with ' +
      '--webpack, or take the function out of the options.',
  )
}

export async function receiveOptions(context: Context): Promise<Options> {
  const { key, options } = context.getOptions()
  return options ?? remember(heard, key, () => hearFromConfig(key, context))
}
