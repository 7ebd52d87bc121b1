"""From an archive to CIDOC CRM triples."""
