"""Solving LPs with HiGHS, and proving their answers. It may use `problem`, `algebra` and `control`."""
