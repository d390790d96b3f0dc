<script>
  import './layout.css'

  let { children } = $props()
</script>

{@render children()}
