"""Sohn and Bricker's method for capacity planning: a tree over bases, fathomed by the surrogate dual."""
