export default function configure(eleventy) {
  eleventy.addPassthroughCopy('css')
  eleventy.addPassthroughCopy({
    'node_modules/@fontsource/poppins/files/*-latin-[47]00-normal.woff2': 'fonts',
  })
}
