- id: crmweave-validate
  name: crmweave validate
  description: Check an archive or a CIDOC CRM graph. Name the source under `args`.
  entry: crmweave validate
  language: python
  # A change to one file can break a rule in another, so the source is always checked whole.
  pass_filenames: false
  always_run: true
