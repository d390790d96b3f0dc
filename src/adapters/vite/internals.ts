// Everything that leans on how Vite is built inside. docs/architecture.md lists the tests for it.
import type { Plugin, ResolvedConfig } from 'vite'

type Handler = (this: never, ...args: never[]) => unknown
type HookName = 'load' | 'transform' | 'renderChunk'

export const COMPILES_CSS = 'vite:css'
/**
 * It keeps each compiled stylesheet until it writes the chunks' CSS files and takes their hashes.
 */
export const COLLECTS_CSS = 'vite:css-post'

export const PUBLIC_ASSET: RegExp = /^__VITE_PUBLIC_ASSET__([\da-z]{8})__/
export const BUILT_ASSET: RegExp = /^__VITE_ASSET__([\w$-]+?)(?:_[\da-f]{24})?__(?:\$_(.*)__)?$/

export const NOT_COMPILED: RegExp =
  /[?&](?:(?:worker|sharedworker|raw|url)\b|commonjs-proxy|style-attr)/
/**
 * A stylesheet that is imported with `?inline` or `?url`. Its text or its hashed name ends up in a
 * script, where a server and a browser must agree on it. So it is planned by itself alone.
 */
export const STANDS_ALONE: RegExp = /[?&](?:inline|transform-only)(?:$|[&=])/
export const IN_OWN_PLACE: RegExp = /[?&](?:transform-only|html-proxy)/

export function assetPlaceholder(reference: string): string {
  return `__VITE_ASSET__${reference}__`
}

/** A config does not say its Vite's version, but `worker.plugins` became a function in 5. */
export function checkVersion({ worker }: Partial<ResolvedConfig>): void {
  if (typeof worker?.plugins === 'function') return
  throw new Error('[steadyfont] This plugin needs Vite 5 or later.')
}

export function vitePluginNamed({ plugins }: ResolvedConfig, name: string): Plugin {
  const plugin = plugins.find(candidate => candidate.name === name)
  if (plugin) return plugin
  throw new Error(`[steadyfont] This version of Vite has no ${name} plugin. Update steadyfont.`)
}

/** Replaces one of a plugin's hooks, and keeps its filter and its order. */
export function wrapHook<Hook extends Handler>(
  plugin: Plugin,
  name: HookName,
  wrap: (original: Hook) => Hook,
): void {
  const hook = plugin[name] as Hook | { handler: Hook } | undefined
  if (!hook) return
  const wrapped = typeof hook === 'function' ? wrap(hook) : { ...hook, handler: wrap(hook.handler) }
  Object.assign(plugin, { [name]: wrapped })
}
