"""The fleet's rules, which genlcp and repgen share. It may use `exchange` and all below it."""
