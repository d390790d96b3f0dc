// Not public: the Astro integration adds it.
export { onRequest } from '../hosts/astro/middleware.ts'
