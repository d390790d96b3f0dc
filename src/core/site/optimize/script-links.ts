// Self-hosts the stylesheets that scripts link to. A script is edited before the site is known, and
// by a server's build and a browser's alike, so these cuts go by the project's source alone.
import type { HostedSheet } from '../../../optimize/host-stylesheet.ts'
import type { Workspace } from '../workspace.ts'
import { Problem } from '../../../common/problem.ts'
import { mayBeSelfHosted } from '../../../scan/css/font-service.ts'
import { allowedSettings } from './policies.ts'

/** Gives nothing for a link that is to stay, and the Problem if a download has failed. */
export async function hostLink(
  url: string,
  workspace: Workspace,
): Promise<HostedSheet | Problem | undefined> {
  const optimizer = await workspace.optimizer()
  const { settings } = allowedSettings(optimizer.settings, [], workspace)
  if (!settings.selfHost || !mayBeSelfHosted(url)) return undefined
  try {
    return await optimizer.forSource().host(url, settings)
  } catch (error) {
    if (error instanceof Problem) return error
    throw error
  }
}
