// Adds to a Next config what its bundler needs. Under Turbopack, a loader edits the scripts, and
// the stylesheets are edited when the build has written them.
import type { Options } from '../../options/types.ts'
import type { Framework } from '../instance.ts'
import type { NextOutput } from './output.ts'
import type { ServingConfig } from './project.ts'
import type { Rules } from './rules.ts'
import { resolve } from 'node:path'
import { CONSOLE, helpFor } from '../../core/diagnostics/logger.ts'
import { createInstance } from '../instance.ts'
import { publishIn } from '../rendered-pages.ts'
import { webpackPlugin } from '../webpack/plugin.ts'
import { FONT_FOLDER } from '../webpack/urls.ts'
import { IN_CHARGE } from './environment.ts'
import { exportProject, writeAtExit } from './output.ts'
import { addPreloads } from './preloads.ts'
import { servingOf } from './project.ts'
import { turbopackWithLoader } from './rules.ts'
import { projectFolder, turbopackSalt } from './salt.ts'
import { isAtLeast, nextVersion } from './version.ts'

type WebpackConfig = { plugins?: unknown[] }
type ConfigureWebpack = (
  config: WebpackConfig,
  context: { dir: string; dev?: boolean },
) => WebpackConfig
type AfterCompile = (folders: { projectDir: string; distDir: string }) => Promise<void>

interface NextConfig extends NextOutput, ServingConfig {
  webpack?: ConfigureWebpack | null
  turbopack?: Rules
  compiler?: { runAfterProductionCompile?: AfterCompile }
  outputHashSalt?: string
}

function forWebpack(nextConfig: NextConfig, options: Options): NextConfig {
  const project = { root: process.cwd() }
  const { distUrl, assetQuery, distDir: outputName } = servingOf(nextConfig)
  const framework: Framework = {
    project,
    serverNames: ['server', 'edge-server'],
    inform: CONSOLE.inform,
    preloadsLater: true,
    publicFiles: new Map(),
    serverFiles: new Map(),
    async afterEmit(build, ids) {
      const [distDir] = build.project.outputFolders!
      const publish = publishIn({ folder: distDir, url: '', assets: `${FONT_FOLDER}/` })
      for (const asset of framework.serverFiles!.values()) publish(asset)
      writeAtExit(framework.publicFiles!, nextConfig, project.root)
      await addPreloads(build, { distDir, distUrl, folder: FONT_FOLDER, ids }, nextConfig)
    },
  }
  const instance = createInstance(options, framework)
  const webpack: ConfigureWebpack = (config, context) => {
    const configured = nextConfig.webpack?.(config, context) ?? config
    Object.assign(
      project,
      { root: context.dir, outputFolders: [resolve(context.dir, outputName)] },
      !context.dev && { assetQuery, ...exportProject(nextConfig, context.dir) },
    )
    configured.plugins ??= []
    configured.plugins.push(webpackPlugin(instance))
    return configured
  }
  return { ...nextConfig, webpack }
}

function withSalt(nextConfig: NextConfig, options: Options, version: number[]): NextConfig {
  // Only a build's names are cached, and an older Next warns of the option.
  if (process.env.NODE_ENV === 'development' || !isAtLeast(version, [16, 3])) return nextConfig
  const { outputHashSalt: own = '', distDir = '.next' } = nextConfig
  return { ...nextConfig, outputHashSalt: own + turbopackSalt(options, projectFolder(), distDir) }
}

function forTurbopack(nextConfig: NextConfig, options: Options, version: number[]): NextConfig {
  const { compiler } = nextConfig
  const serving = servingOf(nextConfig)
  const runAfterProductionCompile: AfterCompile = async folders => {
    const { fitBuild } = await import('./build.ts')
    await fitBuild(folders, serving, options, nextConfig)
    // After ours, since it may upload the files.
    await compiler?.runAfterProductionCompile?.(folders)
  }
  return {
    ...withSalt(nextConfig, options, version),
    turbopack: turbopackWithLoader(nextConfig.turbopack ?? {}, options, version, serving),
    compiler: { ...compiler, runAfterProductionCompile },
  }
}

const TOO_OLD =
  'Under Turbopack, withSteadyfont needs Next 15.4.1 or later, so it fitted no font. Update ' +
  "Next, or add 'steadyfont/postcss' to the plugins in postcss.config.js."

export function withPlugin(nextConfig: NextConfig, options: Options): NextConfig {
  const version = process.env.TURBOPACK ? nextVersion() : undefined
  if (version && !isAtLeast(version, [15, 4, 1])) {
    const text = `${TOO_OLD} ${helpFor('next-too-old')}`
    if (!options.quiet && !process.env[IN_CHARGE]) CONSOLE.inform(text)
    process.env[IN_CHARGE] = 'no'
    return nextConfig
  }
  process.env[IN_CHARGE] = 'yes'
  // Under Turbopack, Next refuses a config that has `webpack` in it.
  return version ? forTurbopack(nextConfig, options, version) : forWebpack(nextConfig, options)
}
