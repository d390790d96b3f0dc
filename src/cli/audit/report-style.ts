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
td { white-space: nowrap; vertical-align: top }
td:first-child { overflow-wrap: anywhere; white-space: normal; min-width: 7rem }
td small, .tiles small { display: block }
.scrolls { overflow-x: auto }
.not-measured, .worse { color: #a3261b }
.lead { font-size: 1.2rem; margin: 0 0 1.5rem }
h4 { margin: 1.75rem 0 0 }
.three { grid-template-columns: repeat(auto-fit, minmax(15rem, 1fr)) }
.tiles { display: grid; grid-template-columns: repeat(6, 1fr); gap: .75rem; margin: 1rem 0 }
.tiles b { font: 1.5rem/1.3 Georgia, serif; white-space: nowrap }
.strip { display: grid; grid-template-columns: repeat(6, 1fr); gap: .75rem; margin: 1rem 0 }
.waterfall { display: grid; grid-template-columns: minmax(0, 2fr) 3fr; column-gap: 1rem }
.waterfall { font-size: .9rem; line-height: 1.3; overflow-wrap: anywhere }
.waterfall > [title] { padding: .3rem 0 }
.waterfall small { display: block; font-size: .8rem }
.track, .axis { position: relative; min-height: 1.25rem }
.track::before, .track::after, .track i, .axis small { content: ""; position: absolute }
.track::before { inset: 0 auto 0 var(--from); width: var(--wait); background: #f6e3c5 }
.track::after { inset: 0 auto 0 var(--paint); border-left: 2px solid #1d1b18 }
.track i { top: calc(50% - .4rem); height: .8rem; min-width: 2px }
.axis small { border-left: 1px solid #b9b2a4; padding-left: .25rem; white-space: nowrap }
.key span { margin-right: 1rem; white-space: nowrap }
.key i { display: inline-block; width: .8rem; height: .8rem; vertical-align: -.1rem }
.key .paint { width: 2px; background: #1d1b18 }
.page { background: #b9b2a4 }
.sheet { background: #7a5ea8 }
.font { background: #2563a8 }
.wait { background: #f6e3c5 }
@media (max-width: 36rem) {
  .tiles, .strip { grid-template-columns: repeat(3, 1fr) }
  .waterfall { grid-template-columns: minmax(0, 1fr) }
}`
