"""A decoded plan as tables. It may use `decode` and `ledger`."""
