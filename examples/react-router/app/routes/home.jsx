export default function Home() {
  return (
    <main>
      <h1>Type that holds still</h1>
      <p>
        A web font arrives a moment after the page, and the text that stood in for it seldom takes
        the same room. Lines break elsewhere, paragraphs grow, and the link under your finger slides
        away.
      </p>
      <p>
        Compositors once kept a drawer of thin spaces for this, slipping them between the words
        until each line locked tight in the forme. Nothing could shift once the quoins were driven
        home.
      </p>
    </main>
  )
}
