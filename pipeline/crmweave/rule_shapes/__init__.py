"""From an archive's rules to SHACL shapes."""
