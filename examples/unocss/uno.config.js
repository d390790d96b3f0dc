import { presetWind3 } from 'unocss'

export default {
  presets: [presetWind3()],
  theme: { fontFamily: { brand: 'Poppins, sans-serif' } },
}
