"""Terminal tables, files, figures and provenance."""
