import type { Options } from '../options/types.ts'
import { CONSOLE } from '../core/messages.ts'
import { createInstance } from './instance.ts'
import { webpackPlugin } from './webpack/plugin.ts'

type WebpackConfig = { plugins?: unknown[] }
type ConfigureWebpack = (config: WebpackConfig, context: { dir: string }) => WebpackConfig

export interface NextConfig {
  webpack?: ConfigureWebpack | null
}

export function withPlugin(nextConfig: NextConfig, options: Options): NextConfig {
  // Under Turbopack, Next refuses a config that has `webpack` in it.
  if (process.env.TURBOPACK) return nextConfig
  const facts = { root: process.cwd() }
  const serverNames = ['server', 'edge-server']
  const instance = createInstance(options, { facts, serverNames, inform: CONSOLE.inform })
  const webpack: ConfigureWebpack = (config, context) => {
    const configured = nextConfig.webpack?.(config, context) ?? config
    facts.root = context.dir
    configured.plugins ??= []
    configured.plugins.push(webpackPlugin(instance))
    return configured
  }
  return { ...nextConfig, webpack }
}
