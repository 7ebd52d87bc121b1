"""An archive as plain data. Nothing here knows files or RDF."""
