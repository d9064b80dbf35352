"""Nodes, their boxes and their LPs, and how they are chosen and split. It may use `cuts`."""
