"""The loosely tied parts of a problem, such as futures, and prices for their ties. It may use `heuristics`."""
