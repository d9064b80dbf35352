"""The forms in which a node keeps its cuts, and their rows in its LP. It uses nothing else of `envelope`."""
