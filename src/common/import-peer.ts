/**
 * The package ships this as CommonJS. webpack's disk cache follows every import of an ES module
 * that a config loads, and switches itself off at one that is not installed.
 */
export default function importPeer(name: string): Promise<unknown> {
  return import(name)
}
