"""Nodes, their boxes, and the list of those that are open. It may use `cuts`."""
