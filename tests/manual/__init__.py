"""The manual, tested as its readers use it."""
