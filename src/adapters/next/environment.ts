/**
 * Next loads its config and PostCSS in several processes, which share only their environment. This
 * variable is set once the wrapper has run: to `yes` if it fits the site, and else to `no`.
 */
export const IN_CHARGE = 'STEADYFONT_WRAPS_NEXT'
