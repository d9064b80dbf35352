"""The fleet model as a matrix."""
