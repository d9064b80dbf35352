"""Reading and writing MPS. It may use the rest of `exchange`, and all below it."""
