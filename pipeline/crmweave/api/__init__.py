"""The public functions, one for each command. `crmweave` itself exports them."""
