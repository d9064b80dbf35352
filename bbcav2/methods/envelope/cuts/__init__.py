"""Inequalities that lift a term above its chord. It uses nothing else of `envelope`."""
