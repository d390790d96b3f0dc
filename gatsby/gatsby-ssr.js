const { createElement } = require('react')
const { css, links } = require('virtual:steadyfont')

exports.onRenderBody = ({ setHeadComponents }) =>
  setHeadComponents([
    ...links.map(({ crossorigin, ...link }) =>
      createElement('link', { ...link, crossOrigin: crossorigin, key: link.href }),
    ),
    ...(css
      ? [createElement('style', { key: 'steadyfont', dangerouslySetInnerHTML: { __html: css } })]
      : []),
  ])
