const withSteadyfont = require('steadyfont/next')

// For `next build --webpack`. Turbopack, the default, uses postcss.config.js instead.
module.exports = withSteadyfont({})
