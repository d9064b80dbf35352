"""Rows that strengthen a node's LP, for concave terms and for whole numbers. It uses nothing else of `envelope`."""
