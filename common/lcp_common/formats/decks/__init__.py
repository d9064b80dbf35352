"""The card decks of 1972. It may use `base` and `input`."""
