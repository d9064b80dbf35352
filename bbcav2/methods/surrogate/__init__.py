"""Sohn and Bricker's tree over bases, for capacity planning. It may use all outside `methods`."""
