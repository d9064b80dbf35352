"""HiGHS's own integer search, for the problems that it solves faster. It may use `envelope`."""
