<p>Here the installed font has been measured and scaled to match, so the letters change and nothing else does.</p>

<style>
p { font: 1rem Poppins, sans-serif }
</style>
