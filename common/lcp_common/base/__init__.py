"""Errors, files, and what the three commands share. It uses no other folder."""
