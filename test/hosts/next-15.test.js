// Next 15 writes Turbopack's rules in another way, and builds with webpack unless told otherwise.
import { describe } from 'vitest'
import { testWrapper } from './support/next.js'
import { useExample } from './support/site.js'

const site = useExample('next', { versions: { next: '15.5.31' } })

describe('Turbopack', () =>
  testWrapper(site, '--turbopack', /next\/font|a link|function|dev server/))
describe('webpack', () => testWrapper(site, '', /both routers|next\/font/))
