"""Klafszky, Mayer and Terlaky's method for modular design: flows on the tight pairs, cuts, and exact steps."""
