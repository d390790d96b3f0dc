// Random programs are run before and after the edit. Only what reaches CSS may differ.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { CASES } from './cases.js'
import { edit } from './marks.js'

const RUNS = { seed: 17, numRuns: Number(process.env.FUZZ_RUNS ?? 300) }
const OURS = /, (\\?["']|&quot;)?steady\1/g
const markAll = ({ family }) => (family === 'steady' ? undefined : 'steady')

const name = fc.constantFrom('Brand', 'Brand Sans', '"Brand 3"', "'Brand'", '"Été, 😀"')
const stack = fc
  .tuple(fc.array(name, { minLength: 1, maxLength: 3 }), fc.constantFrom('', ', serif'))
  .map(([names, generic]) => names.join(', ') + generic)

const SPELLINGS = [
  text => JSON.stringify(text),
  text => `'${text.replaceAll("'", "\\'")}'`,
  text => `\`${text}\``,
  text => JSON.stringify(text).replaceAll('a', '\\u0061'),
  text => `(${JSON.stringify(text.slice(0, 3))} + ${JSON.stringify(text.slice(3))})`,
]

/** Each keeps a value under a name, and gives the expression that reads it back. */
const CARRIERS = [
  (value, id) => [`const ${id} = ${value}`, id],
  (value, id) => [`var ${id} = flag ? ${value} : 'serif'`, id],
  (value, id) => [`const ${id} = { fontFamily: ${value} }`, `${id}.fontFamily`],
  (value, id) => [`const ${id} = { ...{ a: ${value} } }`, `${id}[key]`],
  (value, id) => [`const ${id} = [0, ${value}]`, `${id}[1]`],
  (value, id) => [`const ${id} = [${value}, 'serif']`, `${id}.join(', ')`],
  (value, id) => [`const ${id} = () => ${value}`, `${id}()`],
  (value, id) => [`function ${id}(font = ${value}) { return font }`, `${id}()`],
  (value, id) => [`const ${id} = { a: ${value}, b() { return this.a } }`, `${id}.b()`],
  (value, id) => [`const { a: ${id} } = { a: ${value} }`, id],
]

const AS_CSS = [
  value => `React.createElement('p', { style: { fontFamily: ${value} } })`,
  value => `css\`font-family: \${${value}};\``,
]

const AS_DATA = [
  value => `keep(${value})`,
  value => `keep(${value}.length)`,
  value => `keep({ style: { fontFamily: ${value} } })`,
  value => `keep(\`h1 { font-family: \${${value}} }\`)`,
  value => `node.style['font-family'] = ${value}`,
  value => `Object.assign(node.style, { fontFamily: ${value} })`,
  value => `node.style.cssText = \`font: 1em \${${value}}\``,
  value => `React.createElement('p', { title: ${value} })`,
  value => `{ const shape = { style: {} }; shape.style['fontFamily'] = ${value}; keep(shape) }`,
]

const use = fc.oneof(
  { arbitrary: fc.constantFrom(...AS_CSS), weight: 2 },
  fc.constantFrom(...AS_DATA),
)
const layer = fc.record({
  carrier: fc.constantFrom(...CARRIERS),
  uses: fc.array(use, { maxLength: 2 }),
  isKept: fc.constantFrom(false, false, false, false, true),
})

function programOf([text, spell, firstUse, layers]) {
  const lines = [firstUse(spell(text))]
  let value = spell(text)
  layers.forEach(({ carrier, uses, isKept }, index) => {
    const [declaration, read] = carrier(value, `v${index}`)
    lines.push(declaration, ...uses.map(write => write(read)))
    if (isKept) lines.push(`keep(v${index})`)
    value = read
  })
  return lines.join(';\n')
}

const program = fc
  .tuple(stack, fc.constantFrom(...SPELLINGS), use, fc.array(layer, { maxLength: 3 }))
  .map(programOf)

/** Gives what the program handed to CSS, and all else that it let out. */
function run(code) {
  const styles = []
  const data = []
  const called = (_, value) => (typeof value === 'function' && value.name !== 'b' ? value() : value)
  const keep = value => data.push(JSON.stringify(value, called))
  const style = new Proxy({}, { set: (_, key, value) => keep(value) })
  const createElement = (_, props) =>
    props.style ? styles.push(props.style.fontFamily) : keep(props)
  const css = (_, value) => styles.push(value)
  const world = { node: { style }, React: { createElement }, css, keep, flag: true, key: 'a' }
  new Function(...Object.keys(world), code)(...Object.values(world))
  return { styles, data }
}

test('a program computes the same, and its styles only gain our names', async () => {
  let edited = 0
  const property = fc.asyncProperty(program, async code => {
    const output = await edit(code, markAll, 'a.js')
    const [before, after] = [run(code), run(output)]
    expect(output.replace(OURS, '')).toBe(code)
    expect(after.data).toEqual(before.data)
    expect(after.styles.map(value => value.replace(OURS, ''))).toEqual(before.styles)
    if (output !== code) edited++
  })
  await fc.assert(property, RUNS)
  expect(edited).toBeGreaterThan(RUNS.numRuns / 2)
})

test('with our names taken out, any script is what it was, even a broken one', async () => {
  const sample = fc
    .constantFrom(...Object.values(CASES).flat())
    .map(code => code.replaceAll('^', ''))
  const noise = fc.constantFrom('', ' ', '\\', '"', "'", '`', '${a}', '\r\n', '😀', '/*', ',', ';')
  let edited = 0
  const property = fc.asyncProperty(sample, fc.nat(), noise, async (whole, place, text) => {
    const at = place % whole.length
    const code = whole.slice(0, at) + text + whole.slice(at)
    const output = await edit(code, markAll)
    expect(output.replace(OURS, '')).toBe(code)
    expect(await edit(output, markAll)).toBe(output)
    if (output !== code) edited++
  })
  await fc.assert(property, RUNS)
  expect(edited).toBeGreaterThan(RUNS.numRuns / 10)
})
