"""Plug-ins that raise the bound."""
