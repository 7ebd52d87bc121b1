"""Writing triples to files."""
