"""The kinds of model, and the file that stores one. It may use every other folder."""
