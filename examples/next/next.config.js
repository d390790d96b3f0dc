const withSteadyfont = require('steadyfont/next')

module.exports = withSteadyfont({})
