export default function Page() {
  return (
    <main>
      <h1>Type that holds still</h1>
      <p>
        A web font arrives a moment after the page, and the text that stood in for it seldom takes
        the same room. Lines break elsewhere, paragraphs grow, and the link under your finger slides
        away.
      </p>
      <p>
        Here the installed font has been measured and scaled to match, so the letters change and
        nothing else does.
      </p>
    </main>
  )
}
