"""The web site: served, or written for a static host. It works from a graph's catalogue alone."""
