"""The files that pass between the programs. It may use `formats` and all below it."""
