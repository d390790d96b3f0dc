import { createTheme, CssBaseline, ThemeProvider, Typography } from '@mui/material'

const theme = createTheme({
  typography: { fontFamily: ['"Poppins"', 'Helvetica', 'sans-serif'].join(',') },
})

export default function App() {
  return (
    <ThemeProvider theme={theme}>
      <CssBaseline />
      <Typography variant="h4" component="h1">
        Type that holds still
      </Typography>
      <Typography>
        A web font arrives a moment after the page, and the text that stood in for it seldom takes
        the same room. Lines break elsewhere, paragraphs grow, and the link under your finger slides
        away.
      </Typography>
      <Typography>
        Compositors once kept a drawer of thin spaces for this, slipping them between the words
        until each line locked tight in the forme. Nothing could shift once the quoins were driven
        home.
      </Typography>
    </ThemeProvider>
  )
}
