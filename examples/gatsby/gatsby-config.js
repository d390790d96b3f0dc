module.exports = {
  plugins: ['steadyfont/gatsby'],
}
