// WebKitGTK through its WebDriver, on a display of its own.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { findProgram, platformEnvironment } from './platforms.js'
import { freePort } from './server.js'

export async function launchWebKit(platform = 'linux') {
  const { env, remove } = platformEnvironment(platform)
  const screen = spawn(
    findProgram('Xvfb'),
    ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1280x900x24'],
    { stdio: ['ignore', 'pipe', 'ignore'] },
  )
  const [display] = await once(screen.stdout, 'data')
  const port = await freePort()
  const driver = spawn(findProgram('WebKitWebDriver'), [`--port=${port}`], {
    env: {
      ...env,
      DISPLAY: `:${String(display).trim()}`,
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
      NO_AT_BRIDGE: '1',
    },
    stdio: 'ignore',
  })

  async function send(path, body, method = 'POST') {
    const { value } = await (
      await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) })
    ).json()
    if (value?.error) throw new Error(`WebKit: ${value.error}: ${value.message}`)
    return value
  }
  for (
    let attempt = 0;
    !(await send('/status', undefined, 'GET').catch(() => undefined));
    attempt++
  ) {
    if (attempt === 100) throw new Error('WebKitWebDriver did not start')
    await sleep(100)
  }
  const { sessionId } = await send('/session', { capabilities: { alwaysMatch: {} } })

  return {
    goto: url => send(`/session/${sessionId}/url`, { url }),
    evaluate: (script, argument = null) =>
      send(`/session/${sessionId}/execute/sync`, {
        script: `return (${script})(arguments[0])`,
        args: [argument],
      }),
    async close() {
      await send(`/session/${sessionId}`, undefined, 'DELETE').catch(() => {})
      driver.kill()
      screen.kill()
      remove()
    },
  }
}
