"""Compiles the patterns in mappings/patterns/ into functions that emit triples.

The notation is in docs/guides/writing-patterns.md.
`loading` finds a pattern's file, and `paths` turns a user's path into the same form. `compiler` writes the function,
with `expressions` for its conditions, `templates` for its Turtle and `checks` for the CRM's domains and ranges.
"""
