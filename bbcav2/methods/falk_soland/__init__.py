"""The search of 1972, as it was written. It may use all that lies below `methods`."""
