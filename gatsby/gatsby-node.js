exports.onCreateWebpackConfig = require('../dist/gatsby.cjs').onCreateWebpackConfig
