// What the plugin's hooks call. A build and a dev server each have their own answers.
import type { OutputBundle } from 'rollup'
import type { ResolvedConfig, ViteDevServer } from 'vite'
import type { Document } from '../../core/documents/document.ts'
import type { EditedScript } from '../../core/drivers/script.ts'
import type { EditedModule } from '../module-edit.ts'
import type { Setup } from './setup.ts'

export interface HookContext {
  environment?: {
    name: string
    config: { consumer?: string; build: ResolvedConfig['build'] }
    getTopLevelConfig: () => ResolvedConfig
  }
  emitFile: (file: { type: 'asset'; fileName: string; source: Uint8Array }) => string
  getModuleInfo: (id: string) => { code?: string | null } | null
  addWatchFile: (file: string) => void
  warn: (message: string) => void
}

export interface Connection {
  setup: Setup
  start: (context: HookContext) => Promise<void>
  moduleCode: (context: HookContext, id: string) => Promise<string>
  editStylesheet: (context: HookContext, id: string, css: string) => Promise<EditedModule>
  editScript: (context: HookContext, id: string, code: string) => Promise<EditedScript | undefined>
  /** There is no document for a script that says nothing about fonts. */
  addScript: (context: HookContext, id: string, document: Document | undefined) => void

  // In a build.
  addPage?: (context: HookContext, id: string, html: string) => undefined
  finish?: (context: HookContext, bundle: OutputBundle) => Promise<void>

  // In a dev server.
  attach?: (server: ViteDevServer) => void
  editPage?: (html: string, file: string) => Promise<string>
}
