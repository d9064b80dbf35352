"""Several solutions of one matrix, and their checkpoint. It may use `problem`, `algebra` and `control`."""
