const HtmlPlugin = require('html-webpack-plugin')
const CssExtractPlugin = require('mini-css-extract-plugin')
const steadyfont = require('steadyfont/webpack')

module.exports = {
  module: { rules: [{ test: /\.css$/, use: [CssExtractPlugin.loader, 'css-loader'] }] },
  plugins: [new HtmlPlugin({ template: 'src/index.html' }), new CssExtractPlugin(), steadyfont()],
}
