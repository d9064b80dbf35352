"""What a budget meeting asks of a plan. It comes from the same figures as the tables do."""
