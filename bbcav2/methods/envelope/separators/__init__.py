"""Separators find cuts that a node's LP solution breaks. They may use `relaxation` and what is below it."""
