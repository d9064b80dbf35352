"""The ways to solve a job; start at `dispatch`. It may use every other folder."""
