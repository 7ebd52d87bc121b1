"""The site as files, for a host that can only serve files."""
