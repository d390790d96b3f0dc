// Not public: it is for our own code that runs in a framework's server.
declare module 'virtual:steadyfont/head' {
  const head: import('../../scan/html/head.ts').Head & {
    html: string
    /** The links for a page that is rendered on demand. */
    preloads: string
    takesHashes?: boolean
    styleHash?: string
    scriptHash?: string
  }
  export default head
}
