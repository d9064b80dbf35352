"""Nodes, their boxes, and how they are chosen and split. It may use `cuts`."""
