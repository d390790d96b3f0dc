import { parseArgs } from 'node:util'
import { CONTENDERS } from './contenders.js'
import { FONTS } from './fonts.js'
import { benchLayoutTime } from './layout-time.js'
import { benchShift } from './shift.js'

const PARTS = { shift: benchShift, layout: benchLayoutTime }

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    contenders: { type: 'string', default: Object.keys(CONTENDERS).join() },
    platforms: { type: 'string', default: 'desktop,android' },
    font: { type: 'string', default: '' },
  },
})
const fonts = FONTS.filter(font => font.id.includes(values.font))
const sites = {}
for (const name of values.contenders.split(',')) {
  sites[name] = []
  for (const font of fonts) sites[name].push(await CONTENDERS[name](font))
}
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[part]({ fonts, sites, platforms: values.platforms.split(',') })
