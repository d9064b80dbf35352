"""Shrinking boxes without losing a better plan. It may use `tree` and `cuts`."""
