"""The editor in the browser: forms over `editing`, beside the public pages of the same folder."""
