// Loaded into the processes that the host tests start.
import './loopback-only.js'
import { fetchWithFontServices } from './google.js'

globalThis.fetch = fetchWithFontServices(globalThis.fetch)
