import importPeer from './import-peer.ts'
import { Problem } from './problem.ts'
import { installCommand } from './package-manager.ts'

/** Loads an optional peer, and names its install command when it is not there. */
export async function loadPeer<Module>(name: string, purpose: string): Promise<Module> {
  try {
    return (await importPeer(name)) as Module
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException
    if (!code.endsWith('MODULE_NOT_FOUND') || !message.includes(`'${name}'`)) throw error
    throw new Problem(`${purpose} needs the package ${name}`, `Run \`${installCommand(name)}\`.`)
  }
}
