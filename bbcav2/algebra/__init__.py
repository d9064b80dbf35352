"""Sparse rows, bounds, scales and concave terms, as arrays. It uses no other folder."""
