"""A fleet plan: decoded, priced again, and tabled."""
