"""Running SHACL shapes, and putting the results into words."""
