"""From what people type to checked records, with the place of each fault. It may use `base`."""
