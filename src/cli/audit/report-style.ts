export const STYLE: string = `
:root { color-scheme: light; font: 16px/1.55 system-ui, sans-serif; color: #1d1b18 }
body { max-width: 60rem; margin: 0 auto; padding: 2.5rem 1.25rem 5rem; background: #faf8f4 }
body { overflow-wrap: break-word }
h1 { font: clamp(1.8rem, 6vw, 2.7rem)/1.12 Georgia, serif; margin: .3rem 0 1.25rem }
h2 { font: 1.5rem Georgia, serif; margin: 3rem 0 1rem }
h3 { font-size: 1.1rem; margin: 2.25rem 0 .25rem; overflow-wrap: anywhere }
p, li { max-width: 44rem }
a { color: inherit }
code { font-size: .88em; padding: .1em .25em; background: #efeae0; overflow-wrap: anywhere }
small, figcaption, th, .note { font-size: .85rem; color: #5f594f; font-weight: 400 }
.note { margin: .25rem 0 }
.scores { display: grid; grid-template-columns: auto 1fr auto; gap: .5rem .9rem }
.scores { align-items: center; max-width: 44rem; font-variant-numeric: tabular-nums }
.bar { height: .9rem; min-width: 2px; background: #2c6e49 }
.bar.without, .moves .bar { background: #b4432f }
ol li { margin-bottom: 1rem; padding-left: .3rem }
ol small { display: block }
.pictures { display: grid; grid-template-columns: repeat(2, 1fr); gap: 1rem; margin: 1rem 0 }
.narrow { grid-template-columns: repeat(auto-fill, minmax(9rem, 1fr)) }
@media (min-width: 48rem) { .narrow { grid-template-columns: repeat(4, 1fr) } }
@media (max-width: 36rem) { .wide { grid-template-columns: 1fr } }
figure { margin: 0 }
img { display: block; width: 100%; border: 1px solid #d9d3c7; box-sizing: border-box }
summary { cursor: pointer; margin: .5rem 0 }
table { border-collapse: collapse; font-size: .9rem; width: 100% }
th, td { text-align: left; padding: .35rem .8rem .35rem 0; border-bottom: 1px solid #e5e0d5 }
td { font-variant-numeric: tabular-nums }
td:first-child { overflow-wrap: anywhere }
.not-measured { color: #a3261b }`
