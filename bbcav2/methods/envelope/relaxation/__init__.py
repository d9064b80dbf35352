"""The LP of a node, and what the parts of a search share. It may use `tree` and `cuts`."""
