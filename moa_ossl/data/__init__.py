"""Recordings, and the readers that make them."""
