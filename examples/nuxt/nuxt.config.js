export default {
  compatibilityDate: '2026-01-01',
  css: ['~/assets/style.css'],
  modules: ['steadyfont/nuxt'],
}
