"""Several solutions of one matrix."""
