// Stand-ins for visitors' machines: fontconfig files that let a browser see one platform's fonts and no others.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { chromium } from 'playwright-core'
import { decompress } from 'woff2-encoder'

const FONTS = '/usr/share/fonts/truetype'
export const LIBERATION =
  [`${FONTS}/liberation2`, `${FONTS}/liberation`].find(existsSync) ?? `${FONTS}/liberation`
export const ROBOTO = `${FONTS}/roboto/unhinted/RobotoTTF`
export const NOTO = `${FONTS}/noto`
const STYLES = ['Regular', 'Bold', 'Italic', 'BoldItalic']

const four = stem => STYLES.map(style => ({ file: `${stem}-${style}.ttf`, style }))
const posingAs = (kind, family, postScriptStem) =>
  four(`${LIBERATION}/Liberation${kind}`).map(({ file, style }) => ({
    file,
    names:
      style === 'Regular'
        ? { family, fullname: family, postscriptname: `${postScriptStem}MT` }
        : {
            family,
            fullname: `${family} ${style.replace('dI', 'd I')}`,
            postscriptname: `${postScriptStem}-${style}MT`,
          },
  }))

const PLATFORMS = {
  desktop: {
    generics: ['Arial', 'Times New Roman', 'Courier New'],
    fonts: [
      ...posingAs('Sans', 'Arial', 'Arial'),
      ...posingAs('Serif', 'Times New Roman', 'TimesNewRomanPS'),
      ...posingAs('Mono', 'Courier New', 'CourierNewPS'),
    ],
  },
  linux: {
    generics: ['Liberation Sans', 'Liberation Serif', 'Liberation Mono'],
    fonts: ['Sans', 'Serif', 'Mono'].flatMap(kind => four(`${LIBERATION}/Liberation${kind}`)),
  },
  android: {
    generics: ['Roboto', 'Noto Serif', 'Droid Sans Mono'],
    fonts: [
      ...four(`${ROBOTO}/Roboto`),
      ...four(`${NOTO}/NotoSerif`),
      {
        file: `${NOTO}/NotoMono-Regular.ttf`,
        names: {
          family: 'Droid Sans Mono',
          fullname: 'Droid Sans Mono',
          postscriptname: 'DroidSansMono',
        },
      },
    ],
  },
}

const variableRoboto = async style => {
  const path = `@fontsource-variable/roboto/files/roboto-latin-wght-${style}.woff2`
  return decompress(readFileSync(new URL(`../../node_modules/${path}`, import.meta.url)))
}
const [upright, slanted] = [await variableRoboto('normal'), await variableRoboto('italic')]
const robotoAs = (fullname, bytes) => ({
  file: `${fullname}.ttf`,
  bytes,
  names: { family: 'Roboto', fullname, postscriptname: fullname },
})

// A phone's Roboto is one variable file, with no name for its bold. That file is in no registry, so
// this is Google's build of it for the web, which has Latin alone and keeps the italics apart.
PLATFORMS['variable-android'] = {
  generics: PLATFORMS.android.generics,
  fonts: [
    robotoAs('Roboto-Regular', upright),
    robotoAs('Roboto-Italic', slanted),
    robotoAs('Roboto-BoldItalic', slanted),
    ...PLATFORMS.android.fonts.filter(({ file }) => !file.startsWith(ROBOTO)),
  ],
}

// Many makers of phones put a font of their own in the place of Roboto, and keep its file.
PLATFORMS['branded-android'] = {
  generics: ['Noto Sans', ...PLATFORMS.android.generics.slice(1)],
  fonts: [...PLATFORMS.android.fonts, { file: `${NOTO}/NotoSans-Regular.ttf` }],
}

// Such as a Windows tablet, or an iPhone on a Japanese page: its default font is not Times.
PLATFORMS['wide-default'] = {
  generics: ['Noto Sans', ...PLATFORMS.linux.generics.slice(1)],
  fonts: [...PLATFORMS.linux.fonts, { file: `${NOTO}/NotoSans-Regular.ttf` }],
}

const assign = (name, value) => `<edit name="${name}" mode="assign_replace">${value}</edit>`

/** The environment for a browser, and a function that removes what was written for it. */
export function platformEnvironment(platform, extraFiles = []) {
  const { generics, fonts } = PLATFORMS[platform]
  const folder = mkdtempSync(join(tmpdir(), 'steadyfont-platform-'))
  mkdirSync(join(folder, 'fonts'))
  const all = [...fonts, ...extraFiles.map(file => ({ file }))]
  const renames = all.map(({ file, bytes, names = {} }) => {
    if (!bytes && !existsSync(file)) {
      throw new Error(`${file} is missing. Run scripts/install-system-packages.sh.`)
    }
    const link = join(folder, 'fonts', basename(file))
    if (bytes) writeFileSync(link, bytes)
    else symlinkSync(file, link)
    return `<match target="scan"><test name="file"><string>${link}</string></test>${Object.entries(
      names,
    )
      .map(([key, name]) => assign(key, `<string>${name}</string>`))
      .join('')}</match>`
  })
  const aliases = ['sans-serif', 'serif', 'monospace'].map(
    (generic, index) =>
      `<alias binding="same"><family>${generic}</family><prefer><family>${generics[index]}</family></prefer></alias>`,
  )
  // Hinting rounds advances to whole pixels, which Windows, macOS and Android do not.
  const unhinted = `<match target="pattern">${assign('hinting', '<bool>false</bool>')}${assign('hintstyle', '<const>hintnone</const>')}${assign('antialias', '<bool>true</bool>')}</match>`
  writeFileSync(
    join(folder, 'fonts.conf'),
    `<fontconfig><dir>${folder}/fonts</dir><cachedir>${folder}/cache</cachedir>${renames.join('')}${aliases.join('')}${unhinted}</fontconfig>`,
  )
  return {
    env: { ...process.env, FONTCONFIG_FILE: join(folder, 'fonts.conf') },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  }
}

export function findProgram(...names) {
  const found = names
    .flatMap(name => process.env.PATH.split(':').map(folder => join(folder, name)))
    .find(existsSync)
  if (!found) throw new Error(`${names[0]} is missing. Run scripts/install-system-packages.sh.`)
  return found
}

export async function launchChromium(platform = 'desktop', extraFiles = []) {
  const { env, remove } = platformEnvironment(platform, extraFiles)
  const browser = await chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome'),
    env,
    args: [
      '--font-render-hinting=none',
      '--enable-font-subpixel-positioning',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    ],
  })
  browser.on('disconnected', remove)
  return browser
}
