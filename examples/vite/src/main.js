import { mount } from 'svelte'
import { createApp } from 'vue'
import Ending from './Ending.svelte'
import Opening from './Opening.vue'
import '@fontsource/poppins/400.css'
import '@fontsource/poppins/700.css'

createApp(Opening).mount('#vue')
mount(Ending, { target: document.querySelector('#svelte') })
