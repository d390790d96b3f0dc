const { createElement } = require('react')
const { css, links, script } = require('virtual:steadyfont/head').default

function link({ crossorigin, ...attributes }) {
  return createElement('link', { ...attributes, crossOrigin: crossorigin, key: attributes.href })
}

function inline(tag, text) {
  const properties = { key: `steadyfont-${tag}`, dangerouslySetInnerHTML: { __html: text } }
  return text ? [createElement(tag, properties)] : []
}

exports.onRenderBody = ({ setHeadComponents, setPreBodyComponents }) => {
  setHeadComponents([...links.map(link), ...inline('style', css)])
  setPreBodyComponents(inline('script', script))
}
