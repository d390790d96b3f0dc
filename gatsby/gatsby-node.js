const { onCreateWebpackConfig, onPostBuild } = require('../dist/gatsby.cjs')

exports.onCreateWebpackConfig = onCreateWebpackConfig
exports.onPostBuild = onPostBuild
