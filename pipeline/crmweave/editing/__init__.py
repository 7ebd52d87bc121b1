"""Edits an archive folder, with its rules enforced. The command line, Python and the browser all come here."""
