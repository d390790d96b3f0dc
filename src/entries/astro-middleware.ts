// Not public: the Astro integration adds it.
export { onRequest } from '../adapters/astro/middleware.ts'
