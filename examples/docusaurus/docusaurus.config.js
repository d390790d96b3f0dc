module.exports = {
  title: 'Type that holds still',
  url: 'https://example.com',
  baseUrl: '/',
  presets: [
    ['classic', { docs: false, blog: false, theme: { customCss: './src/css/custom.css' } }],
  ],
  plugins: ['steadyfont/docusaurus'],
}
