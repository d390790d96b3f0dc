import head from 'virtual:steadyfont/head'
import { withHash } from '../../scan/html/policy.ts'

const HEAD_END = /<\/head\s*>/i
const POLICY_HEADER = 'content-security-policy'
// As Astro writes it. A parser here would be bundled into every user's server.
const POLICY_IN_META = /(?<=<meta http-equiv="content-security-policy" content=")[^"]*/

// fonts-plugin.ts puts the hashes of the font rules that it has edited in place of this.
const FONT_HASHES: string = 'steadyfont:astro-hashes'

/** Astro's own `insertStyleHash` does nothing in a middleware, where no page has begun. */
function withOurHashes(policy: string): string {
  const styles = [head.styleHash, ...(FONT_HASHES.match(/sha256-\S+/g) ?? [])]
  const withStyles = styles.reduce<string>((all, hash) => withHash(all, 'style', hash), policy)
  return withHash(withStyles, 'script', head.scriptHash)
}

function addingHead(html: string): TransformStream<string, string> {
  // Held back until the head is whole, since a chunk may end in the middle of its closing tag.
  let held: string | undefined = ''
  return new TransformStream({
    transform(chunk, output) {
      if (held === undefined) return output.enqueue(chunk)
      held += chunk
      const at = held.search(HEAD_END)
      if (at < 0) return
      const pageHead = held.slice(0, at).replace(POLICY_IN_META, withOurHashes)
      output.enqueue(pageHead + html + held.slice(at))
      held = undefined
    },
    flush: output => void (held && output.enqueue(held)),
  })
}

/** Puts the declared fonts, the preloads and the script in each page. */
export async function onRequest(
  context: { isPrerendered?: boolean },
  next: () => Promise<Response>,
): Promise<Response> {
  const html = head.html + (context.isPrerendered ? '' : head.preloads)
  const response = await next()
  const { body, headers } = response
  const isPlainPage =
    headers.get('content-type')?.startsWith('text/html') && !headers.has('content-encoding')
  if (!(html || head.takesHashes) || !body || !isPlainPage) return response

  const text = body.pipeThrough(new TextDecoderStream()).pipeThrough(addingHead(html))
  const edited = new Response(text.pipeThrough(new TextEncoderStream()), response)
  edited.headers.delete('content-length')
  const policy = headers.get(POLICY_HEADER)
  if (policy) edited.headers.set(POLICY_HEADER, withOurHashes(policy))
  return edited
}
