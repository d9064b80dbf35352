"""A modular design: its tables, and a whole-number design near it."""
