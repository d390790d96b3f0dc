// For Turbopack. With Tailwind, list this after it.
module.exports = { plugins: { 'steadyfont/postcss': {} } }
