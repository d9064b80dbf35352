"""The fleet model, with the cost rules and the naming code that genlcp and repgen share."""
