"""Readers: each turns one kind of source into a draft of an archive."""
