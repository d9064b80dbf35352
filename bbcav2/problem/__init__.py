"""The problem as given and as scaled, and what its rows show. It may use `algebra`."""
