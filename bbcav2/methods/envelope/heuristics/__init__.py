"""Primal heuristics, on which no proof rests. They may use `relaxation` and what is below it."""
