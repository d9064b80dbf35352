"""The report on a series of plans, in which each has one more kind of saving than the one before.

`outcome` keeps what each plan comes to, `sections` names the vehicles behind each step, and `report` puts it together.
"""
