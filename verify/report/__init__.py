"""Results set out for the terminal, as Markdown and as HTML."""
