// Site templates that others have published. Each is unpacked from npm, and none of it is built.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const WORK = fileURLToPath(new URL('../.tmp/real-pages', import.meta.url))

const inDist = (name, ...pages) => ({ name, root: 'dist', pages: ['index.html', ...pages] })
const atRoot = (name, ...pages) => ({ name, root: '.', pages })

export const TEMPLATES = {
  // The fit was worked out on these.
  tuned: [
    inDist('startbootstrap-creative@7.0.7'),
    inDist('startbootstrap-landing-page@6.0.6'),
    inDist('startbootstrap-clean-blog@6.0.9', 'post.html'),
    atRoot('startbootstrap-sb-admin-2@4.1.4', 'cards.html'),
    atRoot('material-dashboard@3.1.0', 'pages/billing.html', 'pages/profile.html'),
    { name: 'shards-ui@3.0.0', root: 'dist', pages: ['agency-landing.html', 'app-promo.html'] },
    atRoot('fomantic-ui@2.9.4', 'examples/homepage.html', 'examples/fixed.html'),
  ],
  // These only judge it.
  other: [
    inDist('startbootstrap-agency@7.0.12'),
    inDist('startbootstrap-freelancer@7.0.7'),
    inDist('startbootstrap-grayscale@7.0.6'),
    inDist('startbootstrap-resume@7.0.6'),
    inDist('startbootstrap-business-casual@7.0.9', 'about.html'),
    inDist('startbootstrap-new-age@6.0.7'),
    inDist('startbootstrap-stylish-portfolio@6.0.6'),
    inDist('startbootstrap-one-page-wonder@6.0.6'),
    atRoot('soft-ui-dashboard@1.0.1', 'pages/billing.html', 'pages/sign-in.html'),
    atRoot('admin-lte@3.2.0', 'starter.html', 'pages/examples/profile.html'),
  ],
}

/** Gives the folder of the template's site. */
export function unpack({ name, root }) {
  const home = join(WORK, 'templates', name)
  if (!existsSync(home)) {
    const cwd = `${home}.draft`
    mkdirSync(cwd, { recursive: true })
    const packed = execFileSync('npm', ['pack', '--silent', '--ignore-scripts', name], { cwd })
    execFileSync('tar', ['-xzf', packed.toString().trim()], { cwd })
    renameSync(join(cwd, 'package'), home)
    rmSync(cwd, { recursive: true })
  }
  return join(home, root)
}

/** `site` is the name of a set, or part of a template's name. Each gets its set's name. */
export function templatesFor(site = '') {
  return Object.entries(TEMPLATES)
    .flatMap(([set, templates]) => templates.map(template => ({ ...template, set })))
    .filter(({ name, set }) => set === site || name.includes(site))
}
