"""The ways in which a part of a model is laid out as a table. Each layout both writes and reads itself."""
