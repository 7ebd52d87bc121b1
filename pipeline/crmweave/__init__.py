"""Turn an archive into CIDOC CRM linked data."""
