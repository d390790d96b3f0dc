import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import sirv from 'sirv'

async function forProduction() {
  const { render } = await import('./dist/server/entry-server.js')
  const template = readFileSync('dist/client/index.html', 'utf8')
  return { serveFiles: sirv('dist/client', { extensions: [] }), load: () => ({ render, template }) }
}

async function forDevelopment() {
  const { createServer: startVite } = await import('vite')
  const vite = await startVite({ server: { middlewareMode: true }, appType: 'custom' })
  const load = async url => ({
    render: (await vite.ssrLoadModule('/src/entry-server.jsx')).render,
    template: await vite.transformIndexHtml(url, readFileSync('index.html', 'utf8')),
  })
  return { serveFiles: vite.middlewares, load }
}

const isProduction = process.env.NODE_ENV === 'production'
const { serveFiles, load } = await (isProduction ? forProduction() : forDevelopment())

createServer((request, response) => {
  serveFiles(request, response, async () => {
    const { render, template } = await load(request.url)
    response.setHeader('content-type', 'text/html')
    response.end(template.replace('<!--app-html-->', render()))
  })
}).listen(process.env.PORT ?? 5173, '127.0.0.1')
