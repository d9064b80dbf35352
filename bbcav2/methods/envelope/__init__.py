"""Falk and Soland's branch and bound; start at `search`. It may use all outside `methods`."""
