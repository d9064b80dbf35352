"""Plug-ins that look for plans."""
