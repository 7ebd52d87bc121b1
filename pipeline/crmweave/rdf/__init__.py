"""RDF terms, and the ontologies that they come from."""
