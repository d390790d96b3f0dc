import type { Options } from '../options/types.ts'
import { readdirSync, readFileSync } from 'node:fs'
import { createBuild } from '../build/index.ts'
import { CONSOLE } from '../build/messages.ts'
import { createPlugin } from './factory.ts'

type WebpackConfig = { plugins?: unknown[] }
type ConfigureWebpack = (config: WebpackConfig, context: { dir: string }) => WebpackConfig

export interface NextConfig {
  webpack?: ConfigureWebpack | null
}

const POSTCSS_CONFIG = /^(?:postcss\.config\.\w+|\.postcssrc.*|package\.json)$/
const TURBOPACK_ADVICE =
  'Turbopack runs no webpack plugins, so no font was fitted. ' +
  "Add 'steadyfont/postcss' to the plugins in postcss.config.js, or run Next with --webpack."

function usesPostcssPlugin(): boolean {
  const configs = readdirSync('.').filter(name => POSTCSS_CONFIG.test(name))
  return configs.some(name => /steadyfont\/(?:fontaine\/)?postcss/.test(readFileSync(name, 'utf8')))
}

function adviseOnTurbopack(options: Options): void {
  // Next loads its config again in each worker, and they inherit the environment.
  if (usesPostcssPlugin() || process.env.STEADYFONT_ADVISED) return
  const root = process.cwd()
  const warning = { message: TURBOPACK_ADVICE, file: root, line: 1, column: 1 }
  createBuild(options, { root }).warn(warning, CONSOLE)
  process.env.STEADYFONT_ADVISED = '1'
}

export function withPlugin(nextConfig: NextConfig, options: Options): NextConfig {
  // Under Turbopack, Next refuses a config that has `webpack` in it.
  if (process.env.TURBOPACK) {
    adviseOnTurbopack(options)
    return nextConfig
  }
  const webpack: ConfigureWebpack = (config, context) => {
    const configured = nextConfig.webpack?.(config, context) ?? config
    configured.plugins ??= []
    configured.plugins.push(createPlugin({ facts: { root: context.dir } }).webpack(options))
    return configured
  }
  return { ...nextConfig, webpack }
}
