"""Keeps loaded graphs in the user's cache folder, so that a second question about a source starts at once."""
