export const PARAGRAPHS = [
  'A web font arrives a moment after the page, and the text that stood in for it seldom takes the same room. Lines break elsewhere, paragraphs grow, and the link under your finger slides away.',
  'Compositors once kept a drawer of thin spaces for this, slipping them between the words until each line locked tight in the forme. Nothing could shift once the quoins were driven home.',
  'Here the installed font has been measured and scaled to match, so the letters change and nothing else does.',
]

export const ARTICLE = `<h1>Type that holds still</h1>${PARAGRAPHS.map(text => `<p>${text}</p>`).join('')}`
