import type { Link } from '../../scan/css/stylesheet.ts'
import type { Project } from '../../io/locate.ts'

/** What an adapter knows of a build, beyond its documents. */
export interface BuildProject extends Project {
  /** Who puts self-hosted fonts in the heads of pages. With neither, stylesheets hold them. */
  head?: 'build' | 'framework'
  /** The adapter has its framework preload files, once the stylesheets are known. */
  preloadsLater?: boolean
  /** Only the site's own files can write its head, so the build says which links to put there. */
  preloadsByHand?: boolean
  /** Under `optimize`, a server's build self-hosts the links in the site's templates. */
  hostsTemplates?: boolean
  /** The stylesheets that a framework's config links to. */
  headLinks?: Link[]
  /** The framework's head has the faces of `external` fonts too. */
  externalInHead?: boolean
  /** The public folders whose files the bundler lets us replace in its output. */
  editableFolders?: string[]
  /** It puts stylesheets in a folder of their own, and keeps a URL that it cannot follow. */
  movesStylesheets?: boolean
  /** Its stacks and faces meet only in someone else's site. */
  isLibrary?: boolean
  /** For a server's build. The browser's build then knows what it has seen. */
  serverName?: string
  /** The adapter will show the whole site, so a single file needs no survey of the source. */
  showsWholeSite?: boolean
  /** Another build of the same site ships the stylesheets, so this one sees only a part of it. */
  isSecondary?: boolean
  /** Its documents are all there is, and are all the user's own: no source is read. */
  isAlone?: boolean
  /** The framework has a content security policy, and takes the hashes of what we inline. */
  takesHashes?: boolean
  /** For a site that is already built: the files that stand in for its source. */
  builtFiles?: string[]
  /** For a bundler that joins stylesheets before we see them: the files that went in. */
  filesRead?: () => Set<string>
  /** For `optimize`: the name and text of each page and script that is shipped, packages' too. */
  shippedTexts?: () => Iterable<[name: string, text: string]>
  /** The host that the bundler's assets are served from, if that is not the pages' own. */
  assetsHost?: string
  /** What the framework adds to a preload's URL. A rule must have it too, or would fetch again. */
  assetQuery?: string
  /** A stylesheet in a script cannot be sure of the URL of a file that we add. */
  isBaseUnknown?: boolean
}
