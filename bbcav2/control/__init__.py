"""When to stop, and the log. It uses no other folder."""
