"""Moving a model on to a new export, with all of the planner's own work kept. It may use `drafting`."""
