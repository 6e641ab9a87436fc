"""Models for people's own recordings: streams, timelines, teaching, and our two methods."""
