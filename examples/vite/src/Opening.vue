<template>
  <p>A web font arrives a moment after the page, and the text that stood in for it seldom takes the same room. Lines break elsewhere, paragraphs grow, and the link under your finger slides away.</p>
</template>

<style scoped>
p { font-family: Poppins, sans-serif }
</style>
