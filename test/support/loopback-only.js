// A test that would reach the internet fails here instead.
const realFetch = globalThis.fetch

globalThis.fetch = (input, init) => {
  const { hostname } = new URL(input.url ?? input)
  return ['127.0.0.1', 'localhost', ''].includes(hostname)
    ? realFetch(input, init)
    : Promise.reject(new Error(`tests may not reach ${hostname}`))
}
