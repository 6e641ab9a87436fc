"""A classified recording as rows, a summary, plots and a page."""
