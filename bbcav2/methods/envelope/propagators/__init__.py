"""Propagators shrink a box without losing a better plan. They may use `relaxation` and what is below it."""
