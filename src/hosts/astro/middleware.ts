import head from 'virtual:steadyfont/head'

interface AstroContext {
  csp?: Record<'insertStyleHash' | 'insertScriptHash', (hash: string) => void>
}

const HEAD_END = /<\/head\s*>/i

function addingHead(): TransformStream<string, string> {
  // Held back until the head is whole, since a chunk may end in the middle of its closing tag.
  let held: string | undefined = ''
  return new TransformStream({
    transform(chunk, output) {
      if (held === undefined) return output.enqueue(chunk)
      held += chunk
      const at = held.search(HEAD_END)
      if (at < 0) return
      output.enqueue(held.slice(0, at) + head.html + held.slice(at))
      held = undefined
    },
    flush: output => void (held && output.enqueue(held)),
  })
}

/** Puts the declared fonts, and the script, in each page. */
export async function onRequest(
  context: AstroContext,
  next: () => Promise<Response>,
): Promise<Response> {
  if (head.styleHash) context.csp?.insertStyleHash(head.styleHash)
  if (head.scriptHash) context.csp?.insertScriptHash(head.scriptHash)
  const response = await next()
  const { body, headers } = response
  const isPlainPage =
    headers.get('content-type')?.startsWith('text/html') && !headers.has('content-encoding')
  if (!body || !isPlainPage) return response

  const text = body.pipeThrough(new TextDecoderStream()).pipeThrough(addingHead())
  const edited = new Response(text.pipeThrough(new TextEncoderStream()), response)
  edited.headers.delete('content-length')
  return edited
}
