"""What any plan costs by its model, and which of the model's rules and limits it breaks.

Nothing here uses the matrix or the solver. So it checks the plans of a search, and it can price those that no search
made, such as a manager's own.
"""
