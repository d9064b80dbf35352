"""Whole flows that a few rows tie together, as a fleet's positions are tied by its budgets. It may use `highs`."""
