"""Which column to split, and where. It may use `relaxation` and what is below it."""
