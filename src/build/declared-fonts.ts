// A build's way to the `fonts` and `autoFonts` options. Without them, none of that code is loaded.
import type { Warning } from '../common/warning.ts'
import type { DeclareUrl } from '../self-host/modules.ts'
import type { ServedFamily } from '../self-host/serve-family.ts'
import type { Head } from '../scan/html/head.ts'
import type { Context } from '../core/context.ts'
import type { Homes, PartMention } from '../core/homes.ts'
import type { Served } from '../core/site-pass.ts'
import type { RulesInSlot, Slot } from '../core/slots.ts'
import type { Asset, Publish } from '../io/assets.ts'
import type { News } from './messages.ts'
import { once } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { warningAt } from '../common/warning.ts'
import { positionIn } from '../core/documents.ts'
import { isIgnored } from '../core/override-name.ts'
import { stylesheetAsset } from '../io/assets.ts'

/** Which stylesheets get the rules of the `fonts` option. */
export type RuleHomes = 'none' | 'entries' | 'users' | 'everywhere'

export interface DeclaredFonts {
  isUsed: boolean
  families: () => Promise<ServedFamily[]>
  files: () => Promise<Asset[]>
  news: () => Promise<News>
  /** The rules of every declared font. */
  css: (publish: Publish) => Promise<string>
  /** `moreRules` go where the declared fonts' do. Neither is added if `hasRules` says so. */
  head: (publish: Publish, page?: { hasRules?: boolean; moreRules?: string }) => Promise<Head>
  serve: (
    undeclared: PartMention[],
    homes: Homes,
    where: RuleHomes,
  ) => Promise<Served & { news: News }>
  moduleCode: (id: string, script: string, declare: DeclareUrl) => Promise<string>
}

export const VIRTUAL_MODULE: RegExp = /^virtual:steadyfont(?:\/server|\/head)?$/

const MOST_PRELOADS = 5

const renderer = (): Promise<typeof import('../self-host/render.ts')> =>
  import('../self-host/render.ts')

function newsOf(families: ServedFamily[]): Required<Omit<News, 'findings'>> {
  const outcomes = families.map(({ outcome }) => outcome)
  return {
    warnings: outcomes.flatMap(({ warnings }) => warnings),
    files: outcomes.flatMap(({ files }) => files),
    families: outcomes.flatMap(outcome => outcome.families),
  }
}

function notFound({ name, part, declaration }: PartMention): Warning {
  const message =
    `\`autoFonts\` did not find "${name}" in the font folders, the installed packages or the ` +
    'providers. Add its files, or list it in `fonts` or `external`.'
  return warningAt(positionIn(part.document, part.offset + declaration.start), message, name)
}

async function slotsFor(family: ServedFamily, homes: Homes, where: RuleHomes): Promise<Slot[]> {
  if (where === 'none') return []
  if (where === 'entries') return homes.atEntries()
  const key = familyKey(family.name)
  const users = homes.whereUsed(key, family.variables)
  if (where === 'users' || (users.length > 0 && family.variables.length > 0)) return users
  return homes.everywhere(key)
}

async function rulesIn(slots: Slot[], family: ServedFamily): Promise<RulesInSlot[]> {
  const { renderCss } = await renderer()
  return slots.flatMap(slot => {
    const { publish, origin, isUncompiled } = slot.document
    if (!publish) return []
    const inModule = Boolean(isUncompiled) && /\.module\.\w+$/.test(origin.file)
    const css = renderCss([family], asset => publish(asset, slot.isInMarkup), inModule)
    return [{ slot, rules: `\n${css}` }]
  })
}

export function openDeclaredFonts(context: Context): DeclaredFonts {
  const { options, project } = context
  const hasEntries = Boolean(options.fonts?.length)
  const delivery = once(async () => (await import('../self-host/index.ts')).createDelivery(context))
  const families = async (): Promise<ServedFamily[]> =>
    hasEntries ? (await delivery()).declared() : []

  async function preloadWarnings(): Promise<Warning[]> {
    const count = hasEntries ? (await renderer()).preloadsOf(await families()).length : 0
    const message =
      `Each page would preload ${count} font files, which delays the page itself. Give ` +
      `\`preload\` ` +
      "a filter, such as { weight: 400, style: 'normal', subset: 'latin' }."
    const position = { file: project.root, text: '', offset: 0 }
    return count > MOST_PRELOADS ? [warningAt(position, message)] : []
  }

  async function findUndeclared(mentions: PartMention[]): Promise<[ServedFamily[], Warning[]]> {
    const declared = new Set((await families()).map(({ name }) => familyKey(name)))
    const wanted = mentions.filter(
      ({ key, name }) => !declared.has(key) && !isIgnored(name, options),
    )
    if (!options.autoFonts || wanted.length === 0) return [[], []]
    const { find } = await delivery()
    const found = await Promise.all(wanted.map(({ name }) => find(name)))
    // Further down a stack, an unknown name is probably a font that some visitors have installed.
    const missing = wanted.filter(({ leadsStack }, index) => leadsStack && !found[index])
    return [[...new Set(found.flatMap(family => family ?? []))], missing.map(notFound)]
  }

  const fonts: DeclaredFonts = {
    isUsed: hasEntries || Boolean(options.autoFonts),
    families,
    files: async () => (hasEntries ? (await renderer()).filesOf(await families()) : []),
    css: async publish =>
      hasEntries ? (await renderer()).renderCss(await families(), publish) : '',

    async news() {
      const news = newsOf(await families())
      return { ...news, warnings: [...news.warnings, ...(await preloadWarnings())] }
    },

    async head(publish, { hasRules, moreRules = '' } = {}) {
      const links = hasEntries ? (await renderer()).renderLinks(await families(), publish) : []
      const inOwnFile = !options.inlineRules
      const css = hasRules ? '' : (await fonts.css(asset => publish(asset, inOwnFile))) + moreRules
      if (!css || !inOwnFile) return { links, css }
      return {
        links: [...links, { rel: 'stylesheet', href: publish(stylesheetAsset(css)) }],
        css: '',
      }
    },

    async serve(undeclared, homes, where) {
      const declared = await families()
      const [found, warnings] = await findUndeclared(undeclared)
      const rules: RulesInSlot[] = []
      for (const family of [...declared, ...found]) {
        const wanted = declared.includes(family) ? where : 'everywhere'
        rules.push(...(await rulesIn(await slotsFor(family, homes, wanted), family)))
      }

      const news = newsOf([...declared, ...found])
      const fitted = news.families.filter(({ hasOverride }) => hasOverride)
      return {
        rules,
        families: [...declared, ...found].map(({ name }) => name),
        fitted: fitted.map(({ placement }) => placement.family),
        news: { ...news, warnings: [...news.warnings, ...warnings, ...(await preloadWarnings())] },
      }
    },

    async moduleCode(id, script, declare) {
      const { renderModule, renderServerModule } = await import('../self-host/modules.ts')
      const all = await families()
      return id.endsWith('/server') ? renderServerModule(all) : renderModule(all, script, declare)
    },
  }
  return fonts
}
