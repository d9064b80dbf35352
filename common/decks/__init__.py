"""The 1972 card decks. docs/decks.md gives the cards, and says which widths are inferred."""
