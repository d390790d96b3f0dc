import type { Link } from '../scan/css/stylesheet.ts'
import type { Project } from '../io/locate.ts'

/** What a host knows of a build, beyond its documents. */
export interface BuildFacts extends Project {
  /** One of the several builds that make a site with a server. */
  side?: { name: string; isServer: boolean }
  /** A server's build that sees every stylesheet of the site. */
  seesAllStyles?: boolean
  /** It is the server's build, and not the browser's, whose stylesheets visitors get. */
  serverWritesStyles?: boolean
  /** Who puts the declared fonts in the heads of pages. With neither, stylesheets hold them. */
  head?: 'build' | 'framework'
  /** The stylesheets that a framework's config links to. */
  headLinks?: Link[]
  /** The framework's head has the faces of `external` fonts too. */
  externalInHead?: boolean
  /** The public folders whose files the host lets us replace in its output. */
  editableFolders?: string[]
  /** Its stacks and faces meet only in someone else's site. */
  isLibrary?: boolean
  /** The framework has a content security policy, and takes the hashes of what we inline. */
  takesHashes?: boolean
  /** For a site that is already built: what stands in for its source, by file. */
  builtTexts?: () => Map<string, string>
}
