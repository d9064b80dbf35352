"""Klafszky, Mayer and Terlaky's flows, for modular design. It may use all outside `methods`."""
