"""How many vehicles a plan can have a use for. It may use the rest of `fleet`, but for `checks`."""
